"""Whether a module of the formulas, an input table or a seed is a place that a column can come from."""

import ast
import re
from functools import cache
from importlib import import_module
from pathlib import Path

from mssp import formulas
from mssp.formulas.sheets.steps import Sheet
from mssp.readers.layers import formula_tables
from mssp.readers.seeds import read_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import KEY

ROOT = Path(formulas.__file__).parent
# `populations.side_by_side` puts a period before each figure, and a supplied figure keeps its table's name.
_PREFIX = re.compile(r"^(by[123]_|py_)?(supplied_|computed_|entered_|our_)?")


def taken(sheet):
    """What a sheet reads, but for its key and for what its own steps imply: a supplied figure, a rule's basis."""
    implied = {f"supplied_{step.name}" for step in sheet.steps if step.suppliable}
    implied |= {
        f"{step.seed}_{about}"
        for step in sheet.steps
        if step.seed
        for about in ("origin", "basis", "citation")
    }
    return sheet.reads - implied - {*KEY, "enrollment_type"}


def spellings(column):
    return {column, _PREFIX.sub("", column), re.sub("^(supplied|computed|entered)_", "", column)}


@cache
def table_columns():
    columns = {name: set(table.schema) for name, table in formula_tables().items()}
    for name, seed in read_rules().items():
        if {"name", "value"} <= set(seed.columns):
            columns.setdefault(name.removeprefix("dormant_"), set()).update(seed["name"])
    return columns | {name: set(frame.columns) for name, frame in with_claim_totals({}).items()}


@cache
def steps_of(module):
    held = vars(import_module(f"mssp.formulas.{module}")).values()
    own = (sheet for sheet in held if isinstance(sheet, Sheet))
    return {step.name for sheet in own for step in sheet.steps}


@cache
def named_in(module):
    """Patterns of the columns that a module names as a keyword, a key or an alias, and of its prefixes."""
    tree = ast.parse((ROOT / f"{module.replace('.', '/')}.py").read_text("utf-8"))
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        # To take a column is not to make it.
        call.keywords = [keyword for keyword in call.keywords if keyword.arg != "takes"]
    found = {node.arg for node in ast.walk(tree) if isinstance(node, ast.keyword) and node.arg}
    for node in ast.walk(tree):
        texts, method = (
            [],
            getattr(getattr(node, "func", None), "attr", getattr(getattr(node, "func", None), "id", "")),
        )
        if isinstance(node, ast.Dict | ast.DictComp):
            texts = [*node.keys, *node.values] if isinstance(node, ast.Dict) else [node.key, node.value]
        elif method in ("alias", "prefix", "suffix", "with_rule", "with_band"):
            texts = node.args
        after = {"prefix": r"\w+", "with_rule": r"_\w+", "with_band": r"_\w+"}.get(method, "")
        for text in texts:
            parts = text.values if isinstance(text, ast.JoinedStr) else [text]
            words = [part.value if isinstance(part, ast.Constant) else None for part in parts]
            if any(isinstance(word, str) and len(word) > 2 for word in words):
                pattern = "".join(re.escape(word) if isinstance(word, str) else r"\w+" for word in words)
                found.add(rf"\w+{pattern}" if method == "suffix" else pattern + after)
    return found


def comes_from(column, origin):
    names = spellings(column)
    if origin in table_columns():
        return bool({*names, re.sub("_(origin|basis|citation)$", "", column)} & table_columns()[origin])
    return bool(names & steps_of(origin)) or any(
        re.fullmatch(pattern, name) for pattern in named_in(origin) for name in names
    )
