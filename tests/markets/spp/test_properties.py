import math
import random
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.spp.fleets import case_of, outcome_of, random_fleet
from tests.markets.spp.reference import DEFAULTS, Reference
from workbench.core.clock import day_date
from workbench.core.formulas import figure
from workbench.core.problems import Severity
from workbench.markets.spp import MARKET

seeds = st.integers(0, 10**6)
CHOICES = {setting.name: list(setting.values) for setting in MARKET.settings if setting.name in DEFAULTS}
any_settings = st.fixed_dictionaries({name: st.sampled_from(values) for name, values in CHOICES.items()})


def in_cents(amounts):
    return [None if math.isnan(amount) else round(amount * 100) for amount in amounts]


def assert_agrees_with_reference(tables, settings):
    outcome = outcome_of(tables, **settings)
    intervals, periods = Reference(tables).settle(**settings)
    ours = outcome.table("intervals")
    assert list(zip(ours["resource"], ours["start"], ours["market"], ours["class"], strict=True)) == [
        (i.resource, i.start, i.market, i.cls) for i in intervals
    ]
    expected = np.array([i.money or [np.nan] * 4 for i in intervals], dtype=float).reshape(-1, 4)
    np.testing.assert_allclose(ours[["startup", "no_load", "energy", "revenue"]], expected, rtol=0, atol=1e-8)
    ours = outcome.table("periods")
    assert list(zip(ours["resource"], ours["start"], ours["end"], in_cents(ours["amount"]), strict=True)) == [
        (p.resource, p.start, p.end, p.cents) for p in periods
    ]
    named = [problem for problem in outcome.problems() if problem.severity is Severity.INCOMPLETE]
    assert len(named) == sum(p.cents is None for p in periods)


@pytest.mark.parametrize("gaps", [False, True])
@given(seed=seeds, settings=any_settings)
def test_the_engine_agrees_with_exact_arithmetic(seed, settings, gaps):
    assert_agrees_with_reference(random_fleet(seed, gaps), settings)


@given(seed=seeds, settings=any_settings, gaps=st.booleans())
def test_it_agrees_when_every_choice_calculates_only_its_own_rows(seed, settings, gaps):
    """As a large batch does, where few of its rows take a side."""
    with patch.multiple(figure, _MANY=1, _FEW=1):
        assert_agrees_with_reference(random_fleet(seed, gaps), settings)


def test_the_random_fleets_reach_every_class():
    found = {
        name
        for seed in range(12)
        for name in outcome_of(random_fleet(seed, gaps=True)).table("intervals")["class"]
    }
    assert found == {"self", "scuc", "mitigated", "ineligible", "normal", "unknown"}


@given(seed=seeds, settings=any_settings)
def test_no_make_whole_amount_is_a_charge(seed, settings):
    assert (outcome_of(random_fleet(seed), **settings).table("periods")["amount"] <= 0).all()


@given(seed=seeds, settings=any_settings)
def test_the_rule_never_raises_a_cost(seed, settings):
    tables = random_fleet(seed)
    on, off = (
        outcome_of(tables, **settings | {"multi_day_rule": rule}).table("periods") for rule in ("on", "off")
    )
    assert (on["cost"] <= off["cost"]).all()


@given(seed=seeds)
def test_row_order_changes_nothing(seed):
    tables = random_fleet(seed)
    shuffled = {name: random.Random(seed).sample(rows, len(rows)) for name, rows in tables.items()}
    for table in ("periods", "intervals", "runs"):
        pd.testing.assert_frame_equal(
            outcome_of(shuffled).table(table), outcome_of(tables).table(table), check_exact=True
        )


@given(seed=seeds, skip=st.integers(0, 3), length=st.integers(0, 2))
def test_a_range_of_days_agrees_with_settling_all(seed, skip, length):
    tables = random_fleet(seed, gaps=True)
    first = (MARKET.days(case_of(tables)) or (19700, 0))[0] + skip
    whole = outcome_of(tables).table("periods")
    expected = whole[whole["operating_day"].between(first, first + length)].reset_index(drop=True)
    pd.testing.assert_frame_equal(
        outcome_of(tables, first, first + length).table("periods"), expected, check_exact=True
    )


@pytest.mark.parametrize("seed", range(6))
def test_readings_are_the_days_that_another_value_changes(seed):
    tables = random_fleet(seed)
    reference = Reference(tables)

    def days(**settings):
        totals = {}
        for period in reference.settle(**settings)[1]:
            key = (period.resource, period.day, {"DA": "DaMwpCpAmt", "RUC": "RtMwpCpAmt"}[period.market])
            totals[key] = totals.get(key, 0) + period.cents
        return totals

    settled = days()
    expected = sorted(
        (*key, name, value, cents, cents - settled[key])
        for name, values in CHOICES.items()
        if name != "multi_day_rule"
        for value in values[1:]
        for key, cents in days(**{name: value}).items()
        if cents != settled[key]
    )
    assert [
        (
            row.resource,
            day_date(row.operating_day),
            row.charge_type,
            row.setting,
            row.value,
            *in_cents([row.amount, row.difference]),
        )
        for row in outcome_of(tables).table("readings").itertuples()
    ] == expected


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_every_explanation_adds_up_to_its_amount(seed, gaps):
    settings = {name: random.Random(seed).choice(values) for name, values in CHOICES.items()}
    outcome = outcome_of(random_fleet(seed, gaps), **settings)
    for (resource, day), periods in outcome.table("periods").groupby(["resource", "operating_day"]):
        trees = outcome.explain(resource, day)
        assert in_cents(tree.value for tree in trees) == in_cents(periods.sort_values("start")["amount"])
        for _, step in (pair for tree in trees for pair in tree.walk()):
            if step.is_sum and not math.isnan(step.value):
                parts = [part.sign * part.value for part in step.children if part.value is not None]
                assert sum(parts) == pytest.approx(step.value, abs=1e-6), step.label
