"""Telling which of CMS's reports a file is, by its name or else by what it holds."""

import re
from collections.abc import Iterable

from mssp.readers.cms.reports.cells import Book, words
from mssp.readers.cms.reports.parameters import Parameters
from mssp.readers.cms.reports.sheets import tables_of, title_of

SETTLEMENT, BENCHMARK, EXPENDITURE = "settlement", "benchmark", "expenditure"
# RIDFRP is a settlement that CMS has revised.
_READ = re.compile(r"(?<![A-Z])(STLMT|RIDFRP|BNMRK|[AQ]?EXPU)(?![A-Z])")
_CMS_NAME = re.compile(r"(?<![A-Z0-9])[PT]\.[A-Z0-9]+\.ACO\.")
# Assignment summaries, quality reports, beneficiary lists for quality, the provider list, and notices.
_PASSED_OVER = re.compile(r"(?<![A-Z])([AQH]ASR|QQR|QREC|[AQ]?MCQM|CAHPS|PATB|(UN)?EMBARGOED)(?![A-Z])")
_DOCUMENT = re.compile(r"\.(PDF|DOCX?)$")
_TITLES = {
    SETTLEMENT: "shared savings losses|updated benchmark",
    BENCHMARK: "historical benchmark",
    EXPENDITURE: "aggregate (eu|expenditure)",
}


def is_cms_named(file_name: str) -> bool:
    return bool(_CMS_NAME.search(file_name.upper()))


def is_named_as_report(file_name: str) -> bool:
    return bool(_READ.search(file_name.upper()))


def is_passed_over(path: str) -> bool:
    """Whether a file is one of CMS's that no result needs, such as a notice in one of its packages."""
    name = path.upper().rpartition("/")[2]
    if _DOCUMENT.search(name):
        # A revised settlement must not go unnoticed, even in a form that cannot be read.
        return "RIDFRP" not in name and (is_cms_named(path) or bool(_PASSED_OVER.search(name)))
    return is_cms_named(name) and bool(_PASSED_OVER.search(name)) and not is_named_as_report(name)


def may_be_report(sheets: Iterable[str | None]) -> bool:
    """Whether a workbook that has been renamed is worth a closer look."""
    return any(re.match(r"parameters|(appendix )?table a?\d", words(sheet or "")) for sheet in sheets)


def is_cms_workbook(book: Book) -> bool:
    return {"cover", "toc", "parameters"} <= set(map(words, book))


def kind_of(file_name: str, book: Book) -> str | None:
    titles = " | ".join(title_of(sheet, book[sheet]) for sheet in tables_of(book)[0].values())
    if named := _READ.search(file_name.upper()):
        code = named[1]
        return EXPENDITURE if "EXPU" in code else BENCHMARK if code == "BNMRK" else SETTLEMENT
    if Parameters(book).find("performance year for which aco is being reconciled"):
        return SETTLEMENT
    return next((kind for kind, pattern in _TITLES.items() if re.search(pattern, titles)), None)
