from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import sympy

from rank1hull import InvalidInputError
from rank1hull.exact.arrays import exact_array
from rank1hull.exact.numbers import as_bound, as_fraction, number_text


@pytest.mark.parametrize(
    "value",
    [
        0.1,
        "0.1",
        " 1/10 ",
        "1e-1",
        ".1",
        Decimal("0.1"),
        Fraction(1, 10),
        np.float16(0.1),
        np.float32(0.1),
        np.float64(0.1),
        np.array(0.1),
        sympy.Rational(1, 10),
        sympy.Float(0.1),
    ],
)
def test_every_way_to_write_a_tenth(value):
    assert as_fraction(value, "x") == Fraction(1, 10)
    assert exact_array([[value]], "x")[0, 0] == Fraction(1, 10)


@pytest.mark.parametrize(
    "value",
    [
        *(float("nan"), float("inf"), np.float32("nan"), Decimal("NaN"), sympy.nan, 1j, None),
        *("", "1/0", "one", "1_0", "__import__('os')", sympy.sqrt(2), sympy.Symbol("x")),
        *(
            "1e999999999",
            "1e-999999999",
            Decimal("1e999999999"),
            pytest.param("9" * 200_000, id="long"),
        ),
    ],
)
def test_refused_numbers_are_named_with_their_position(value):
    with pytest.raises(InvalidInputError, match=r"x\[1, 0\]"):
        exact_array([[1], [value]], "x")


@pytest.mark.parametrize("infinity", [float("inf"), np.float32("inf"), sympy.oo, Decimal("inf")])
def test_an_infinite_bound_is_none_on_its_own_side_only(infinity):
    assert as_bound(infinity, "u", upper=True) is None
    assert as_bound(-infinity, "l", upper=False) is None
    with pytest.raises(InvalidInputError, match="lower bound"):
        as_bound(infinity, "l", upper=False)


@pytest.mark.parametrize(
    "container",
    [np.array, sympy.Matrix, scipy.sparse.csr_array, lambda m: [np.float32(row) for row in m]],
)
def test_containers(container):
    assert exact_array(container([[0.1, 2], [3, 4]]), "x").tolist() == [
        [Fraction(1, 10), 2],
        [3, 4],
    ]


def test_ragged_input_is_refused():
    with pytest.raises(InvalidInputError, match=r"x\[1\] has shape"):
        exact_array([[1, 2], [3]], "x")


def test_numbers_past_pythons_digit_limit_are_written_and_read():
    huge = Fraction(10**6000 + 1, 3)
    assert as_fraction(number_text(huge), "x") == huge
