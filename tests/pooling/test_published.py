from dataclasses import replace

import pytest

from paper_checks.table_literature_gaps import BUILT_IN, CHECKS, instance
from rank1hull.pooling import solve

LINEAR, MIXED = CHECKS


def test_every_lp_gap_is_the_published_one(data):
    outcome = LINEAR.run(1, 0)
    assert (outcome.cases, outcome.is_expected) == (12 * 9, True), outcome.detail
    bound = solve(instance("D1"), "F2S&F2T", recirculation=False).lower_bound
    assert bound == pytest.approx(-1994.004, abs=1e-3)


# The other five take minutes together; `make paper` has them all.
@pytest.mark.parametrize("name", ["L1", "L6", "L15", *BUILT_IN])
def test_milp_gaps_are_the_published_ones(name):
    if instance(name) is None:
        pytest.skip("set RANK1HULL_DATA to the folder of third-party instances")
    outcome = replace(MIXED, gaps={name: MIXED.gaps[name]}).run(1, 0)
    assert (outcome.cases, outcome.is_expected) == (6, True), outcome.detail


def test_a_cell_that_differs_is_marked(monkeypatch):
    monkeypatch.delenv("RANK1HULL_DATA", raising=False)
    wrong = replace(LINEAR, gaps=LINEAR.gaps | {"L12": (25.05, *LINEAR.gaps["L12"][1:])})
    outcome = wrong.run(1, 0)
    assert (outcome.cases, outcome.is_expected) == (3 * 9, False)
    assert outcome.detail.count("!") == 1 and "!25.00/25.05" in outcome.detail
    assert "9 more instances need RANK1HULL_DATA" in outcome.detail
