"""The `mssp` command, and all terminal output."""

from mssp.cli.app import main

__all__ = ["main"]
