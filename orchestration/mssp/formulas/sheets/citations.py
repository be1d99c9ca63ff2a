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


def by_method(s602: str | None, s603: str, s601: str, s652: str, *, renewal_2016: str | None = None) -> Cite:
    """Paragraphs of 425.602, .603, .601 and .652. One that names its own section stands as written.

    A 2016 renewal follows 425.602, but for the paragraph of 425.603 in `renewal_2016`.
    """
    paragraphs = {
        "425.602": ("425.602", s602),
        "425.603(b)": ("425.603", renewal_2016) if renewal_2016 else ("425.602", s602),
        "425.603(c)": ("425.603", s603),
        "425.601": ("425.601", s601),
        "425.652": ("425.652", s652),
    }
    return Cite(
        "method",
        {
            method: paragraph if paragraph.startswith("425") else section + paragraph
            for method, (section, paragraph) in paragraphs.items()
            if paragraph
        },
    )
