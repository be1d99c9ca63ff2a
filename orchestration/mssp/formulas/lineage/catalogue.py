"""Every sheet that the formulas declare, found by walking the package, so that none is listed by hand."""

from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from mssp import formulas
from mssp.formulas.sheets.steps import Sheet


@cache
def sheets() -> tuple[Sheet, ...]:
    """In worksheet order. A sheet is found if a module holds it as a constant, alone or in a tuple."""
    found: dict[int, Sheet] = {}
    for module in walk_packages(formulas.__path__, f"{formulas.__name__}."):
        for value in vars(import_module(module.name)).values():
            held = value if isinstance(value, tuple) else (value,)
            found |= {id(sheet): sheet for sheet in held if isinstance(sheet, Sheet)}
    return tuple(sorted(found.values(), key=lambda sheet: sheet.order))
