"""The MIPS Quality score from measure rates, from 2021: 414.1367 and 414.1380."""
