"""Agreements' lengths and tracks, years in Track 2, and disasters. By hand, on a benchmark of $100 million."""

from datetime import date

import pytest

from mssp.formulas.years.shape import agreement_end, tracks_open
from mssp.readers.layers import with_rules
from support.books import MILLION as M
from support.books import agreement, batch, engine, national, populations, totals, year

LEFT = agreement("2014-01-01", termination_date="2014-12-31", terminated_by="aco")
BACK = [LEFT, agreement("2017-01-01", "re-entering")]
OF_2016, OF_2018, OF_2020 = ([agreement(f"{start}-01-01")] for start in (2016, 2018, 2020))
OF_2027 = [agreement("2027-01-01")]
SIZED = {"assigned_beneficiaries": 5000, "person_years": 4800}


def loses(when, track="ENHANCED", **cells):
    """$2.4 million, at 40% of $6 million."""
    return [totals(when, track, 106 * M, **cells)]


def half_rate(beneficiaries):
    row = totals(2024, "A", 99 * M, low_revenue=True, assigned_beneficiaries=beneficiaries, person_years=4800)
    return [agreement("2024-01-01")], [row]


# The input, the last year's amount, and its assumptions with their effects.
AMOUNTS = {
    "2020 is waived": (OF_2020, loses(2020), 0, {}),
    "2022 is waived with no revenue": (OF_2020, loses(2022, "E"), 0, {}),
    "2022 is waived with no quality": (
        OF_2020,
        loses(2022, quality_score=None, quality_standard=None),
        0,
        {},
    ),
    "five months of 2023 are relieved": (OF_2020, loses(2023), -1.4 * M, {}),
    "2024 is owed": (OF_2020, loses(2024), -2.4 * M, {}),
    "supplied months win": (OF_2020, loses(2021, disaster_months=0), -2.4 * M, {}),
    "supplied dollars win": (OF_2020, loses(2021, disaster_relief=0.5 * M), -1.9 * M, {}),
    "a supplied share wins": (OF_2020, loses(2021, disaster_relief_share=0.25), -1.8 * M, {}),
    "the emergency fills the share": (OF_2020, loses(2023, disaster_months=5), -1.4 * M, {}),
    "the emergency fills the months": (OF_2020, loses(2023, disaster_beneficiary_share=1), -1.4 * M, {}),
    # A whole year would take off 60%.
    "a disaster with no months": (
        OF_2018,
        loses(2018, "2", quality_disaster_share=0.6),
        -2.4 * M,
        {"disaster_months": 1.44 * M},
    ),
    "no relief before 2017": (OF_2016, loses(2016, "2", quality_disaster_share=0.6), -2.4 * M, {}),
    "an agreement of 2016 has half of 2019": (OF_2016, [totals(2019, "2", 90 * M)], 3 * M, {}),
    "an agreement of 2018 has all of it": (OF_2018, [totals(2019, "2", 90 * M)], 6 * M, {}),
    "an agreement of 2018 can reach 2021": (OF_2018, [totals(2021, "2", 90 * M)], 5.88 * M, {}),
    "supplied totals outlive their agreement": (OF_2020, loses(2025), -2.4 * M, {"agreement": None}),
    # The second year's 7.5%, or 5% if the count begins again.
    "a gap is not years in Track 2": (
        BACK,
        [totals(2014, "2", 100 * M), totals(2017, "2", 130 * M)],
        -7.5 * M,
        {"track_year": 2.5 * M},
    ),
    "a gap that moves nothing": (BACK, [totals(2014, "2", 100 * M), *loses(2017, "2")], -2.4 * M, {}),
    "Track 1+ may have a revenue limit": (OF_2018, loses(2018, "1+"), -1.8 * M, {"revenue_limit": None}),
    "Track 1+ has none": (OF_2018, loses(2018, "1+", has_revenue_limit=False), -1.8 * M, {}),
    # 425.605(h)(1)(iii): $1 million x 20% x 0.98.
    "the half rate at exactly 5,000": (*half_rate(5000), 196_000, {}),
    "no half rate at 4,999": (*half_rate(4999), 0, {}),
    "5,000 person-years are 5,000 people": (
        [agreement("2024-01-01")],
        [totals(2024, "E", 99 * M, low_revenue=True, assigned_beneficiaries=None, person_years=5000)],
        245_000,
        {},
    ),
    "no savings need no revenue status": ([agreement("2024-01-01")], [totals(2024, "A", 100 * M)], 0, {}),
    # 425.110(b)(3): the elected 2% holds, and not the variable 3.9%.
    "5,000 keep their election": (OF_2020, [totals(2024, "E", 97 * M, **SIZED)], 1.47 * M, {}),
    "5,000 have the usual caps from 2027": (
        OF_2027,
        [totals(2027, "E", 90 * M, **SIZED)],
        4.9 * M,
        {"rules": None},
    ),
    "4,999 may not": (
        OF_2027,
        [totals(2027, "E", 90 * M, **SIZED | {"assigned_beneficiaries": 4999})],
        4.9 * M,
        {"rules": None, "small_aco_limits": None},
    ),
    "BASIC totals past the MSR outlive theirs too": (
        OF_2020,
        [totals(2025, "E", 90 * M)],
        4.9 * M,
        {"agreement": None},
    ),
    "terminated, with no date": (
        [OF_2020[0] | {"terminated_by": "cms"}],
        loses(2024),
        -2.4 * M,
        {"termination_date": None},
    ),
    "leaving in June 2019 with nothing at stake": (
        [OF_2018[0] | {"termination_date": "2019-06-30", "terminated_by": "aco"}],
        loses(2019, "1", months=6),
        0,
        {},
    ),
    "2026 is on file": ([agreement("2026-01-01")], loses(2026), -2.4 * M, {}),
    "a disaster share of zero is none": (OF_2018, loses(2018, "2", quality_disaster_share=0), -2.4 * M, {}),
    "cents left by whole dollars of relief": (OF_2018, loses(2018, "2", disaster_relief=2_399_999.5), 0, {}),
    # 425.221(b)(2)(ii)(B): January alone.
    "ended by CMS on its first day": (
        [OF_2020[0] | {"termination_date": "2024-01-01", "terminated_by": "cms"}],
        loses(2024),
        -200_000,
        {},
    ),
}
PROBLEMS = {
    "expired, and the half rate turns on it": (
        [agreement("2019-07-01")],
        [totals(2025, "E", 99 * M, low_revenue=True)],
        "ran out by 2024-12-31. Add the one that covers 2025",
    ),
    "fewer months than the emergency's": (
        OF_2020,
        loses(2022, disaster_months=2),
        "disaster_beneficiary_share",
    ),
    "older than its track": ([agreement("2013-01-01")], [totals(2021, "E", 90 * M)], "ran out by 2015-12-31"),
    "BASIC before July 2019": (OF_2018, [totals(2020, "B", 90 * M)], "could not be in track B"),
    "Track 2 after it": (OF_2020, [totals(2020, "2", 90 * M)], "could not be in track 2"),
    "a second initial": (
        [*OF_2020, agreement("2024-01-01")],
        loses(2024),
        "had an agreement from 2020-01-01",
    ),
    "more months than the emergency's": (
        OF_2020,
        loses(2023, disaster_months=6),
        "disaster_beneficiary_share",
    ),
}


@pytest.fixture(scope="module")
def settled():
    return batch({name: case[:2] for name, case in (AMOUNTS | PROBLEMS).items()})


@pytest.mark.parametrize("name", AMOUNTS)
def test_the_amount_and_its_assumptions_are_those_worked_by_hand(settled, name):
    *_, amount, assumed = AMOUNTS[name]
    result = settled[name][-1]
    assert result["amount"] == pytest.approx(amount), result["problems"]
    assert dict(result["assumed"].select("assumption", "effect").rows()) == pytest.approx(assumed)
    assert result["status"] == ("estimate" if assumed else "final")


@pytest.mark.parametrize("name", PROBLEMS)
def test_an_input_that_contradicts_the_programs_shape_is_stopped(settled, name):
    result = settled[name][-1]
    assert result["amount"] is None
    assert PROBLEMS[name][2] in " ".join(result["problems"])


def test_relief_under_the_emergencys_is_queried(settled):
    assert "less than CMS gave every ACO" in settled["supplied months win"][0]["caveats"][0]
    assert settled["five months of 2023 are relieved"][0]["caveats"] == []


@pytest.mark.parametrize(
    ("start", "day", "had_basic", "tracks"),
    # 425.604(a), .605(a), .606(a), .610(a), and CMS's fact sheet on the rule for 2026.
    [
        (2015, 2015, False, "1 2"),
        (2018, 2020, False, "1 1+ 2 3 ENHANCED"),
        (2020, 2020, False, "A B C D E ENHANCED"),
        (2026, 2027, True, "A B C D E ENHANCED"),
        (2027, 2027, True, "C D E ENHANCED"),
    ],
)
def test_the_tracks_that_an_agreement_could_be_in(start, day, had_basic, tracks):
    assert tracks_open(with_rules({}), date(start, 1, 1), date(day, 1, 1), had_basic) == tracks.split()


def test_an_agreement_runs_three_years_and_from_july_2019_five():
    starts = [date(2012, 4, 1), date(2017, 1, 1), date(2019, 7, 1), date(2024, 1, 1)]
    assert [agreement_end(with_rules({}), start).year for start in starts] == [2015, 2019, 2024, 2028]


@pytest.mark.parametrize(
    ("middle", "is_guessed"), [([], True), ([agreement("2017-01-01", "renewal")], False)]
)
def test_a_missing_middle_agreement_leaves_the_regional_round_in_doubt(middle, is_guessed):
    terms = [agreement("2014-01-01"), *middle, agreement("2020-01-01", "renewal")]
    assert engine(agreements=terms).plan.agreements["regional_round_guessed"][-1] == is_guessed


def test_a_year_computed_under_an_expired_agreement_gives_no_prior_savings():
    books = engine(
        agreements=[*OF_2018, agreement("2024-01-01", "renewal")],
        performance_years=[
            *(totals(when, "ENHANCED", 94 * M) for when in (2021, 2022)),
            *(year(when, "ENHANCED", by3_dual_share=0) for when in (2023, 2024)),
        ],
        populations=[*populations(2023), *populations(2024)],
        national=national(),
    )
    assert "ran out by 2021-12-31" in " ".join(books.settlement.table["problems"][-1])
