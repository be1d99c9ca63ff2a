"""Which assignment list serves each period. The expected choices are worked by hand."""

import zipfile

import pytest

from mssp.errors import InputError
from support.books import agreement, year
from support.claim_runs import plan, write_years
from support.cms_files import assign, person, write_table
from support.commands import write_input


@pytest.fixture
def folder(tmp_path):
    write_years(tmp_path / "input", {"A0001": (2022, [2022, 2023, 2024])})
    return tmp_path / "input"


def chosen(folder, period):
    """By performance year: how many people the list has, which tells the lists apart, and its standing."""
    return {
        use.performance_year: (use.assignment_list.parts[0].records // 12, use.assignment_list.standing)
        for unit in plan(folder, folder.parent).units
        for use in unit.periods
        if use.period == period
    }


def people(count):
    return [person(f"B{number}") for number in range(count)]


def test_a_benchmark_list_carries_forward_until_it_is_restated(folder):
    for count, serves in enumerate((2021, 2022, 2024), 1):
        assign(folder, "A0001", people(count), 2021, serves)
    assert chosen(folder, "BY3") == {2022: (2, "proper"), 2023: (2, "proper"), 2024: (3, "proper")}


def test_without_a_restated_list_the_years_own_stands_in(folder):
    assign(folder, "A0001", people(1), 2021)
    assign(folder, "A0001", people(2), 2021, serves=2024)
    assert chosen(folder, "BY3") == {2022: (1, "unrestated"), 2023: (1, "unrestated"), 2024: (2, "proper")}


def test_the_final_list_wins_over_quarterly_and_initial_ones(folder):
    assign(folder, "A0001", people(1), 2022)
    for when in (2022, 2023):
        write_table(folder / f"P.A0001.ACO.QALR.{when}Q3.D{when % 100}9999.T0300000_1-1.csv", people(8))
        write_table(folder / f"P.A0001.ACO.QALR.{when}Q4.D{when % 100}9999.T0400000_1-1.csv", people(2))
    write_table(folder / "P.A0001.ACO.AALR.D249999.T0000000_1-1.csv", people(3))
    assert chosen(folder, "PY") == {2022: (1, "proper"), 2023: (2, "quarterly")}


def test_a_redelivery_replaces_the_whole_list(folder):
    assign(folder, "A0001", people(3), 2022)
    assign(folder, "A0001", people(2), 2022, time="0000001")
    assert chosen(folder, "PY") == {2022: (2, "proper")}


def test_the_zip_of_the_later_day_holds_the_redelivery(folder, tmp_path):
    for count, day in ((2, "230901"), (3, "230801")):
        path = assign(tmp_path / "draft", "A0001", people(count), 2022)
        with zipfile.ZipFile(folder / f"P.A0001.ACO.STLMT.D{day}.T0000000.zip", "w") as archive:
            archive.write(path, path.name)
    assert chosen(folder, "PY") == {2022: (2, "proper")}


def test_two_versions_of_one_name_are_refused_until_the_user_dates_them(folder):
    assign(folder / "first", "A0001", people(3), 2022)
    assign(folder / "copy", "A0001", people(3)[::-1], 2022)
    assert chosen(folder, "PY") == {2022: (3, "proper")}
    assign(folder / "second", "A0001", people(2), 2022)
    with pytest.raises(InputError, match="do not say which is later"):
        chosen(folder, "PY")
    write_table(folder / "file_details.csv", [{"file": "second", "delivered": "2023-09-01"}])
    assert chosen(folder, "PY") == {2022: (2, "proper")}


def test_a_renamed_list_is_placed_by_file_details(folder):
    write_table(folder / "our list.csv", people(2))
    with pytest.raises(InputError, match="does not give its aco_id or year"):
        chosen(folder, "PY")
    write_table(folder / "file_details.csv", [{"file": "Our List.csv", "aco_id": "A0001", "year": 2023}])
    assert chosen(folder, "PY") == {2023: (2, "proper")}


@pytest.mark.parametrize("form", ["assignments", "file_details"])
def test_each_half_of_2019_takes_its_own_list(tmp_path, form):
    folder, halves = tmp_path / "input", {"2019-01-01": 1, "2019-07-01": 2}
    terms = [agreement("2018-01-01"), agreement("2019-07-01", "renewal")]
    write_input(
        folder,
        agreements=terms,
        performance_years=[year(2019, "2"), year(2019, "E", period_start="2019-07-01")],
    )
    rows = []
    for start, count in halves.items():
        if form == "assignments":
            cells = {"aco_id": "A1", "year": 2019, "enrollment_type": "esrd", "period_start": start}
            rows += [
                cells | {"beneficiary_id": n, "month": month} for n in range(count) for month in range(1, 13)
            ]
        else:
            assign(folder / start, "A1", people(count), 2019)
            rows.append({"file": start, "period_start": start})
    write_table(folder / f"{form}.csv", rows)
    (unit,) = plan(folder, tmp_path).units
    assert {
        str(use.period_start): use.assignment_list.parts[0].records // 12 for use in unit.periods
    } == halves
    assert {use.assignment_list.standing for use in unit.periods} == {"proper"}
