"""The remark after Proposition 2: McCormick's envelopes give the extended formulation.

They are taken on ``W_ij = t_j * (row sum i)``, and half of them turn out to be implied.
"""

from typing import Any

import numpy as np

import rank1hull as rh
from paper_checks.check import Check


def envelopes_are_the_extended_formulation(bounds: dict[str, Any]) -> bool:
    rows, columns = len(bounds["lower"]), bounds["columns"]
    variables = np.eye((rows + 1) * columns, dtype=object).reshape(rows + 1, columns, -1)
    W, t = variables[:-1], variables[-1]
    system = [(-ratio, 0) for ratio in t]
    for i, (l, u) in enumerate(zip(bounds["lower"], bounds["upper"], strict=True)):
        row_sum = W[i].sum(axis=0)
        for j in range(columns):
            system += [(l * t[j] - W[i, j], 0), (W[i, j] - u * t[j], 0)]
            system += [(u * t[j] + row_sum - W[i, j], u), (W[i, j] - l * t[j] - row_sum, -l)]
    A, b = zip(*system, strict=True)
    envelopes = rh.Polyhedron.from_inequalities(A, b, equations=([t.sum(axis=0)], [1]))
    return envelopes == rh.extended_formulation(rh.row_set(**bounds))


CHECKS = [
    Check(
        "Remark, McCormick: all four envelopes = extended formulation",
        envelopes_are_the_extended_formulation,
        rh.strategies.row_bounds(total=False),
    )
]
