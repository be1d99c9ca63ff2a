"""Speed and memory, measured beside references on the same machine. Run with `make bench`."""
