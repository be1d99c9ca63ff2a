"""The program's shape: how long an agreement runs, and which tracks it could be in."""

from datetime import date

import polars as pl

from mssp.formulas.sheets.arithmetic import holds
from mssp.formulas.sheets.citations import BASIC
from mssp.formulas.sheets.notes import Assumption, Caveat, Problem
from mssp.formulas.sheets.rules import Tables, with_rule
from mssp.schemas.common import TRACKS

c = pl.col


def with_agreement_end(agreements: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """`agreement_end` is the ordinary last day, and `latest_agreement_end` allows for an extension."""
    periods = with_rule(
        agreements.select("agreement_start"), tables["agreement_periods"], "length", "agreement_start"
    )
    end = pl.coalesce("last_day", pl.date(c("agreement_start").dt.year() + c("years") - 1, 12, 31))
    latest = end.dt.offset_by(pl.format("{}y", "extension_years"))
    return agreements.hstack(periods.select(agreement_end=end, latest_agreement_end=latest))


def agreement_end(tables: Tables, start: date) -> date | None:
    return with_agreement_end(pl.DataFrame({"agreement_start": [start]}), tables)["agreement_end"].item()


def with_track_choice(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Whether each year's track is one that its agreement could be in."""
    first_basic = c("agreement_start").filter(c("track").is_in(BASIC)).min().over("aco_id")
    return with_rule(years, tables["agreement_tracks"], "choice", "agreement_start", ["track"]).with_columns(
        had_basic_agreement=holds(first_basic < c("agreement_start"))
    )


def tracks_open(
    tables: Tables, agreement_start: date, day: date, had_basic_agreement: bool = False
) -> list[str]:
    """The tracks that an agreement could be in for the year that begins on `day`."""
    rows = pl.DataFrame({"track": TRACKS}).with_columns(
        agreement_start=agreement_start, period_start=day, performance_year=day.year
    )
    rows = with_rule(rows, tables["tracks"], "track", "period_start", ["track"])
    rows = with_rule(rows, tables["agreement_tracks"], "choice", "agreement_start", ["track"])
    barred = holds(c("first_basic_agreement_only")) & had_basic_agreement
    return rows.drop_nulls(["track_origin", "choice_origin"]).filter(~barred)["track"].to_list()


# CMS's own files are taken at their word.
_OWN = c("reconciled") & ~c("from_results")
_EXPIRED = _OWN & (c("period_end") > c("latest_agreement_end"))
# Track 3 is ENHANCED's earlier name, on the same terms.
_MISFIT = _OWN & c("track_origin").is_not_null() & c("choice_origin").is_null() & (c("track") != "3")
_RAN_OUT = pl.format("the agreement of {} ran out by {}", "agreement_start", "latest_agreement_end")


def needs_agreement(when: pl.Expr) -> Problem:
    """The problem with a year past its agreement's end, where the missing start date would change the rules."""
    ask = "{}: {}. Add the one that covers {} to agreements"
    return Problem(_EXPIRED & when, pl.format(ask, "year_place", _RAN_OUT, "performance_year"))


NOTES = (
    needs_agreement(c("supplied_total_benchmark").is_null() | _MISFIT),
    Assumption(
        "agreement",
        _EXPIRED,
        pl.format("No agreement on file covers the whole year, since {}. Its terms stand in.", _RAN_OUT),
        value=c("agreement_start"),
        supply="agreements.start_date",
    ),
    Problem(
        _MISFIT & ~_EXPIRED,
        pl.format(
            "{}: an agreement that began on {} could not be in track {}. Mend the track, or agreements",
            "year_place",
            "agreement_start",
            "track",
        ),
    ),
    Problem(
        _OWN & (c("entry") == "initial") & c("earlier_agreement_start").is_not_null(),
        pl.format(
            "{}: entry is initial, but the ACO had an agreement from {}. Write renewal or re-entering",
            "agreement_place",
            "earlier_agreement_start",
        ),
    ),
    Caveat(
        _OWN & c("first_basic_agreement_only") & c("had_basic_agreement"),
        "From 2027 only an ACO's first BASIC agreement may be one-sided, and this ACO has had one.",
    ),
)
