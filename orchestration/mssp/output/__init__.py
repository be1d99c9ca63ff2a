"""The output folder: its layout and format, reading it, and replacing it."""
