"""`mssp explain`."""

from mssp.cli.console import show
from mssp.cli.options import Aco, Half, Out, Year
from mssp.errors import InputError
from mssp.output.workspace import DEFAULT_OUT


def explain(aco: Aco, year: Year, out: Out = DEFAULT_OUT, half: Half = None) -> None:
    """Print the worksheet of one determination."""
    from mssp.cli.views.worksheet import worksheet
    from mssp.output.tables import one_year, read_table

    determined = read_table("determinations", out)
    wanted = {"aco_id": aco.strip().upper(), "performance_year": year}
    causes = read_table("undetermined", out).filter(**wanted)["cause"]
    if causes.len() and determined.filter(**wanted).is_empty():
        raise InputError(f"{aco} {year} was not determined: {cause}" for cause in causes)
    rows = one_year(determined, aco, year, half)
    steps = one_year(read_table("worksheet", out), aco, year, half)
    for row in rows.iter_rows(named=True):
        show(worksheet(row, steps.filter(period_start=row["period_start"])))
