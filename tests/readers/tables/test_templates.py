"""Expected text follows by hand from the declarations."""

import pytest

from mssp.errors import InputError
from mssp.readers.files.discovery import discover
from mssp.readers.tables.grids import read_grids
from mssp.readers.tables.parsing import parse, table_for
from mssp.readers.tables.templates import describe, write_templates
from mssp.schemas.inputs import INPUT_TABLES
from mssp.schemas.table import Column, Table


def test_every_template_reads_as_an_empty_table(tmp_path):
    write_templates(tmp_path / "new", INPUT_TABLES)
    sources = [source for source in discover(tmp_path).sources if source.file_name != "README.md"]
    assert len(sources) == len(INPUT_TABLES)
    for source in sources:
        table = table_for(source.name, INPUT_TABLES)
        result = parse(read_grids(source, table.schema)[0], table)
        assert (result.frame.schema, result.frame.height) == (table.schema, 0)
        assert not result.problems and not result.warnings


def test_a_file_is_never_overwritten(tmp_path):
    (tmp_path / "agreements.csv").write_text("mine")
    assert tmp_path / "agreements.csv" not in write_templates(tmp_path, INPUT_TABLES)
    assert (tmp_path / "agreements.csv").read_text() == "mine"


def test_a_folder_that_cannot_be_made_is_an_input_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        write_templates(tmp_path / "file", INPUT_TABLES)


def test_each_column_is_described_on_one_line():
    table = Table("t", "A table.", (Column("n", "integer", "This |\nthat.", True, minimum=1),), key=("n",))
    assert describe([table]).endswith("| **n** | whole number, at least 1 | This \\| that. |\n")
