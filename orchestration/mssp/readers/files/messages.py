"""How a message names a file."""

from mssp.errors import InputError


def printable(name: object) -> str:
    """A file's name with its undecodable bytes escaped, so that it can be printed and stored."""
    return str(name).encode(errors="backslashreplace").decode()


def unreadable(name: object, error: OSError) -> InputError:
    return InputError(f"{printable(name)}: cannot be read ({error.strerror or error}).")
