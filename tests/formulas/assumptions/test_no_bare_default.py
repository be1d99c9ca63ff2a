"""A default in the formulas is declared as an assumption, or says why it is none."""

import ast
from pathlib import Path

import pytest

from mssp import formulas

SOURCES = sorted(
    path for path in Path(formulas.__file__).parent.rglob("*.py") if path.name != "arithmetic.py"
)


def is_constant(node):
    if isinstance(node, ast.UnaryOp):
        return is_constant(node.operand)
    if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "lit":
        return isinstance(node.args[0], ast.Constant) and isinstance(node.args[0].value, int | float)
    return isinstance(node, ast.Constant) and node.value is not None


def bare_defaults(source):
    """The lines that fill a blank with a constant."""
    lines = []
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name, arguments = (
            getattr(call.func, "attr", ""),
            [*call.args, *(each.value for each in call.keywords)],
        )
        fills = name in ("fill_null", "fill_nan") and any(map(is_constant, arguments))
        # To coalesce, text is a column's name.
        last = call.args[-1] if name == "coalesce" and call.args else None
        if fills or (is_constant(last) and not isinstance(getattr(last, "value", None), str)):
            lines.append(call.lineno)
    return lines


@pytest.mark.parametrize(
    ("source", "is_bare"),
    [
        ("x.fill_null(0)", True),
        ("x.fill_null(value=-1)", True),
        ("x.fill_null(strategy='zero')", True),
        ("pl.coalesce(x, pl.lit(1.0))", True),
        ("pl.coalesce(x, True)", True),
        ("pl.coalesce(x, 'other_column')", False),
        ("ordinarily(x, 0, 'why')", False),
    ],
)
def test_a_bare_default_is_recognised(source, is_bare):
    assert bool(bare_defaults(source)) == is_bare


def test_the_formulas_have_none():
    found = [
        f"{path.parent.name}/{path.name}:{line}"
        for path in SOURCES
        for line in bare_defaults(path.read_text("utf-8"))
    ]
    assert not found, f"Declare an Assumption, or write ordinarily(value, default, why): {' '.join(found)}"
