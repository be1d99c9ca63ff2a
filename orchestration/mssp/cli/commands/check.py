"""`mssp check`."""

from mssp.cli.options import Input


def check(input: Input) -> None:
    """Report every problem in an input at once, and what can be computed for each ACO-year."""
    from mssp.cli.checking import check_input

    check_input(input)
