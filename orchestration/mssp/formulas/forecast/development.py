"""A year's claims as they stood at some month, with the factors that carry them to its close."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from mssp.formulas.expenditures.populations import Claims
from mssp.formulas.forecast.claim_years import Array, ClaimYear, Flags, claim_years
from mssp.formulas.forecast.patterns import MONTHS, Teacher, credibility, divided, experience_so_far, trend
from mssp.formulas.forecast.terms import LAST_MONTH, defaults
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import ENROLLMENT_TYPES

Row = dict[str, Any]
# Person-years, dollars loaded by each month, and the ladder of excess, summed over ACOs of one year.
_Tail = tuple[int, float, Array, Array]


class Developer:
    def __init__(self, claims: Claims, reach: pl.DataFrame, tables: Tables) -> None:
        self.default = defaults(tables)
        self.claims = claim_years(claims, reach)
        self.teacher = Teacher(self.claims, self.default, tables["forecast_lags"])
        self._tails_of_all: dict[int, list[_Tail]] = {}

    def develop(self, snapshot: Mapping[str, Any]) -> tuple[list[Row], list[Row]]:
        """A snapshot's rows by kind of claim, and by enrollment type. It has none without claims, or a list."""
        year = self.claims.years.get((snapshot["aco_id"], snapshot["performance_year"]))
        if year is None or not year.person_years.any():
            return [], []
        loaded, listed = snapshot["months_loaded"], _months_listed(year, snapshot)
        served = snapshot["months_served"]
        unloaded, unserved = year.months_missing(loaded, served)
        missing = int(unloaded.sum() + unserved.sum())
        so_far = experience_so_far(year, 0 if missing else loaded, served, listed)
        patterns = self.teacher.patterns(year, so_far, snapshot["usual_growth"])
        staying = patterns.monthly_survival ** np.arange(1, 13 - listed)
        people = np.hstack(
            [year.person_years[:, :listed], np.outer(year.person_years[:, listed - 1], staying)]
        )
        thresholds = np.array(snapshot["thresholds"])
        by_type = [
            {"enrollment_type": name, "listed_person_years": people[place].sum()}
            for place, name in enumerate(ENROLLMENT_TYPES)
        ]
        covered = np.hstack([year.covered[:listed], year.covered[listed - 1] * staying])[:served]
        if not loaded or not covered.sum() > 0:
            return [], by_type
        paid = year.loaded[:, :served, loaded - 1].sum(axis=1)
        if not paid.sum() > 0:
            return [], by_type

        season = patterns.season * trend(snapshot["spending_growth"]) / trend(snapshot["usual_growth"])
        weights, whole_weights = covered * season[:served], people.sum(axis=0) * season
        share_loaded = _share_in(patterns.share_loaded, unloaded, unserved) @ weights / weights.sum()
        completed = divided(paid, share_loaded, paid).clip(0)
        # The year's own mix counts only as far as its slowest kind has come in.
        mix = patterns.mix + completed / completed.sum() * (
            covered.sum() * share_loaded[patterns.mix > 0].min() if patterns.mix.any() else 1
        )
        mix = mix / mix.sum()
        share_seen = mix @ share_loaded * whole_weights[:served].sum() / whole_weights.sum()
        # The ladder has only the list's months, which the claims may have passed.
        on_list = float(year.loaded[:, :listed, loaded - 1].sum() / paid.sum()) if listed < served else 1.0
        pace = np.clip(share_seen * on_list, 0, 1) ** self.default["truncation_pace"]
        # Closed years are no guide to a ladder whose months of service stop short of its loads.
        is_abreast = min(served, listed) >= min(loaded, 12) - 1
        whole = {
            "months_missing": missing,
            "covered_person_years": covered.sum(),
            "monthly_survival": patterns.monthly_survival,
            "whole_person_years": people.sum(),
            "season_and_trend": whole_weights.sum() / people.sum() / (weights.sum() / covered.sum()),
            "share_of_year_seen": min(share_seen, 1),
            "paced_excess": self._excess(year.excess, loaded, thresholds * pace) / on_list
            if on_list > 0
            else 0.0,
            "excess_so_far": self._excess(year.excess, loaded, thresholds),
            "truncation_correction": self._correction(year, snapshot, thresholds, pace)
            if is_abreast
            else 0.0,
            "sampling_sd": patterns.sampling_sd,
            "lag_learnt": patterns.lag_learnt,
            "season_learnt": patterns.season_learnt,
            "season_noise": patterns.season_noise,
        }
        by_kind = [
            {
                "claim_kind": kind,
                "spending_so_far": paid[k],
                "share_loaded": share_loaded[k],
                "usual_share": mix[k],
            }
            | whole
            for k, kind in enumerate(self.claims.kinds)
            if paid[k] or mix[k]
        ]
        return by_kind, by_type

    def _excess(self, ladder: Array, month: int, thresholds: Array) -> float:
        """Dollars past these thresholds, read between the rungs."""
        if not self.claims.rungs.size:
            return 0.0
        return float(
            sum(np.interp(at, self.claims.rungs, ladder[t, month - 1]) for t, at in enumerate(thresholds))
        )

    def _correction(
        self, year: ClaimYear, snapshot: Mapping[str, Any], thresholds: Array, pace: float
    ) -> float:
        """By how much closed years' truncated share passed what the same months of theirs suggested."""
        if year.year not in self._tails_of_all:
            self._tails_of_all[year.year] = _tails(self.teacher.earlier(year.year))
        own = _tails(self.teacher.earlier(year.year, year.aco_id))
        loaded, correction = snapshot["months_loaded"], 0.0
        for prefix, tails in (("", self._tails_of_all[year.year]), ("own_", own)):
            missed, people = 0.0, np.zeros(())
            for when, person_years, dollars, ladder in tails:
                then = thresholds / (1 + snapshot["usual_growth"]) ** (year.year - when)
                if dollars[loaded - 1] > 0:
                    final = self._excess(ladder, LAST_MONTH, then) / dollars[-1]
                    early = self._excess(ladder, loaded, then * pace) / dollars[loaded - 1]
                    missed, people = missed + person_years * (final - early), people + person_years
            if people:
                weight = credibility(people, self.default[f"{prefix}season_credibility"])
                correction += float(weight * (missed / people - correction))
        return correction


def _share_in(share_loaded: Array, unloaded: Flags, unserved: Flags) -> Array:
    """By kind and month of service so far, the share of its dollars that the files should hold by now."""
    months = MONTHS[: unserved.size]
    lags = np.arange(unloaded.size) - months[:, None]
    arrived = np.diff(share_loaded, prepend=0)[:, lags.clip(0)] * (
        (lags >= 0) & ~unloaded & ~unserved[:, None]
    )
    # Only what is loaded within the run-out counts, and a later month has less time.
    return divided(arrived.sum(axis=2), share_loaded[:, LAST_MONTH - 1 - months], 1.0)


def _months_listed(year: ClaimYear, snapshot: Mapping[str, Any]) -> int:
    """The list's months that are taken as known. Later ones are filled from the last of them."""
    people = year.person_years.sum(axis=0)
    filled = np.flatnonzero(people) + 1
    reached = snapshot["months_loaded"]
    if snapshot["is_current"] and (changes := np.flatnonzero(np.diff(people[: filled[-1]]))).size:
        # A list that runs on unchanged past the claims has only been filled forward, and knows of no deaths.
        reached = max(reached, changes[-1] + 2)
    return int(np.clip(reached, filled[0], filled[-1]))


def _tails(years: Sequence[ClaimYear]) -> list[_Tail]:
    tails = []
    for when in sorted({year.year for year in years}):
        if alike := [year for year in years if year.year == when and year.is_monthly]:
            people = float(sum(year.covered.sum() for year in alike))
            dollars = np.sum([year.loaded.sum(axis=(0, 1)) for year in alike], axis=0)
            tails.append((when, people, dollars, np.sum([year.excess for year in alike], axis=0)))
    return tails
