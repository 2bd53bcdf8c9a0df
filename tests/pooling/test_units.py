from dataclasses import replace
from fractions import Fraction

import cvxpy as cp
import pytest

from rank1hull.pooling import Network, Source, Terminal, example, formulate, solve

TINY, HUGE = Fraction(1, 10**9), 10**14


def haverly(flow, cost, quality):
    """Haverly 1 in other units: its optimum is -400 and its pq bound -500, times flow * cost."""
    network = example("Haverly1")

    def part(old, **fields):
        return replace(old, upper=old.upper * flow, **fields)

    return Network(
        [part(s, qualities=[s.qualities[0] * quality]) for s in network.sources],
        map(part, network.pools),
        [part(t, max_quality=[t.max_quality[0] * quality]) for t in network.terminals],
        [replace(arc, cost=arc.cost * cost) for arc in network.arcs],
    )


@pytest.mark.parametrize("solver", ["HIGHS", "SCIPY"])
@pytest.mark.parametrize(
    ("flow", "cost", "quality"), [(TINY, 1, 1), (1, TINY, 1), (1, 1, TINY), (HUGE, HUGE, HUGE)]
)
def test_bounds_do_not_depend_on_the_units(flow, cost, quality, solver):
    network, unit = haverly(flow, cost, quality), flow * cost
    linear, outer, inner = (solve(network, name, solver=solver) for name in ("F2S", "M3S", "G2T"))
    assert [r.bound / unit for r in (linear, outer, inner)] == pytest.approx([-500, -400, -400])
    assert -500.001 <= linear.certified_bound() / unit <= -500
    assert inner.flows["B", "P"] / flow == pytest.approx(100)


def test_a_penalty_follows_the_units_of_cost_and_quality():
    # Each of 2 units earns 5e-9, and misses the limit by 3e-9 at a price of 1.
    terminal = Terminal("t", max_quality=[TINY], penalty=[1])
    network = Network([Source("s", [4 * TINY], upper=2)], [], [terminal], [("s", "t", -5 * TINY)])
    assert [solve(network, name).bound / TINY for name in ("F1S", "G1S")] == pytest.approx([-4, -4])


def test_the_problem_is_extended_in_the_networks_units():
    model = formulate(haverly(10**6, Fraction(1, 10**4), 1), "M3S")
    constraints = [*model.problem.constraints, model.flow("B", "P") == 10**8]
    assert cp.Problem(model.problem.objective, constraints).solve(cp.HIGHS) == pytest.approx(-40000)
