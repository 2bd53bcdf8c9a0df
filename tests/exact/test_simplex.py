import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from rank1hull.exact.linalg import dot
from rank1hull.exact.simplex import cheapest_combination


@given(st.integers(1, 4), st.data())
def test_against_highs_and_its_own_certificates(size, data):
    vectors = st.lists(st.integers(-2, 2), min_size=size, max_size=size)
    columns = data.draw(st.lists(vectors, min_size=1, max_size=7))
    target, costs = data.draw(vectors), [data.draw(st.integers(-1, 3)) for _ in columns]
    found = cheapest_combination(columns, target, costs)
    rows = list(zip(*columns, strict=True))
    peer = linprog(costs, A_eq=rows, b_eq=target, options={"presolve": False})
    assert found.status == {0: "optimal", 2: "infeasible", 3: "unbounded"}[peer.status]
    if found.status == "optimal":
        assert float(found.value) == pytest.approx(peer.fun)
        assert [dot(row, found.weights) for row in rows] == target
        assert min(found.weights) >= 0
        assert dot(found.prices, target) == found.value == dot(costs, found.weights)
        assert all(dot(found.prices, c) <= cost for c, cost in zip(columns, costs, strict=True))
    if found.status == "infeasible":
        assert dot(found.prices, target) > 0 >= max(dot(found.prices, c) for c in columns)


def test_beales_cycling_example_ends():
    columns = [(1, 1, 0), (-32, -24, 0), (-4, -1, 1), (36, 6, 0), (4, 0, 0), (0, 2, 0), (0, 0, 1)]
    assert cheapest_combination(columns, (0, 0, 1), (-3, 80, -2, 24, 0, 0, 0)).value == -5
