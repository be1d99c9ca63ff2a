"""One run: its request, its stages and its publication."""
