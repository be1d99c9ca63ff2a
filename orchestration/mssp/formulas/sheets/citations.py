"""Paragraphs that say the same thing for different tracks, or for different eras of the benchmark."""

from mssp.formulas.sheets.steps import Cite

BASIC = ("A", "B", "C", "D", "E")


def by_track(track2: str, *, track1: str | None = None, basic: str, enhanced: str | None = None) -> Cite:
    """Paragraphs of 425.606, .604, .605 and .610. Those of .610 mostly share Track 2's letters."""
    return Cite(
        "track",
        {"2": f"425.606{track2}"}
        | ({"1": f"425.604{track1}"} if track1 else {})
        | {"1+": "Track 1+ Model"}
        | dict.fromkeys(BASIC, f"425.605{basic}")
        | dict.fromkeys(("3", "ENHANCED"), f"425.610{enhanced or track2}"),
    )


def by_method(s602: str | None, s603: str, s601: str, s652: str) -> Cite:
    """Paragraphs of 425.602 (which 2016 renewals follow too), .603, .601 and .652."""
    return Cite(
        "method",
        (dict.fromkeys(("425.602", "425.603(b)"), f"425.602{s602}") if s602 else {})
        | {"425.603(c)": f"425.603{s603}", "425.601": f"425.601{s601}"}
        | {"425.652": s652 if s652.startswith("425") else f"425.652{s652}"},
    )
