"""cddlib, in GMP arithmetic. Plain integers in and out, so that a worker can run this alone."""

import math
from collections.abc import Sequence
from typing import Any

import cdd
import cdd.gmp

Rows = Sequence[Sequence[int]]


def polar(size: int, rows: Rows, linear: Rows) -> tuple[Rows, Rows]:
    """Return the extreme rays and the lines of ``{y : rows y >= 0, linear y = 0}``."""
    # cdd takes the dimension from the rows, so an empty system needs a zero row.
    matrix = _matrix([*linear, *rows] or [[0] * size], equations=len(linear))
    output = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
    is_line = output.lin_set
    # A row that starts with 1 is the origin, which cdd lists only for the cone {0}.
    found = [(k in is_line, _integers(row[1:])) for k, row in enumerate(output.array) if not row[0]]
    return [row for line, row in found if not line], [row for line, row in found if line]


def eliminate_last(rows: Rows) -> Rows:
    """Run one Fourier-Motzkin step on ``rows y >= 0``. Redundant rows stay."""
    return [_integers(row[1:]) for row in cdd.gmp.fourier_elimination(_matrix(rows)).array]


def _matrix(rows: Rows, equations: int = 0) -> Any:
    return cdd.gmp.matrix_from_array(
        [[0, *row] for row in rows], lin_set=range(equations), rep_type=cdd.RepType.INEQUALITY
    )


def _integers(row: Sequence[Any]) -> list[int]:
    ratios = [x.as_integer_ratio() for x in row]
    scale = math.lcm(*[denominator for _, denominator in ratios])
    return [numerator * (scale // denominator) for numerator, denominator in ratios]
