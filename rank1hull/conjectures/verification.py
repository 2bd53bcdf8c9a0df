"""Proving or refuting one claim on one set."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from rank1hull.conjectures.certificates import certify
from rank1hull.conjectures.claims import Claim, halves, read_claim
from rank1hull.conjectures.unstructured import verify_unstructured
from rank1hull.conjectures.verdict import Verdict
from rank1hull.exact.operand import Operand
from rank1hull.hulls.dispatch import as_set, convex_hull
from rank1hull.hulls.hull import Hull
from rank1hull.limits import deadline
from rank1hull.polyhedra.inequality import Inequality
from rank1hull.sets.rank_one_set import RankOneSet


def verify(S: RankOneSet | Hull, inequality: Any, *, time_limit: float | None = None) -> Verdict:
    """Prove a linear claim on a bounded set, or find a member that breaks it.

    ``inequality`` is an :class:`Inequality`, an :class:`Equation`, or a sympy relation in
    ``S.variables`` with ``<=``, ``>=`` or ``Eq``. For a set with a known hull the verdict is exact
    and no facet is listed. For any other it may be numerical or undecided, and running
    into ``time_limit`` leaves it undecided.

    >>> from rank1hull import row_set
    >>> S = row_set([0, 0], [1, 1], columns=2)
    >>> W = S.variables
    >>> verify(S, W[0, 0] + W[1, 1] <= 1)
    W[0,0] + W[1,1] <= 1 holds; a facet
    >>> verify(S, W[0, 0] + W[1, 0] <= 1)
    W[0,0] + W[1,0] <= 1 fails at W = [[1, 0], [1, 0]]
    """
    members = as_set(S)
    claim, scale = read_claim(inequality, "inequality", members.shape)
    with deadline(time_limit):
        if members.structure.kind == "general" and not members._constraints.is_contradictory:
            verdict = verify_unstructured(members, claim, scale)
        else:
            verdict = decide(convex_hull(S), claim, scale)
    if getattr(inequality, "is_Atom", False):
        return replace(verdict, note=f"sympy had already reduced the relation to {inequality}")
    return verdict


def decide(hull: Hull, claim: Claim, scale: Fraction) -> Verdict:
    """Settle a claim by the exact optimum over a known hull."""
    if hull.is_empty:
        certificate = certify(hull, claim)
        return Verdict(claim, True, True, None, None, False, certificate, "the set is empty")
    for half in halves(claim):
        objective = Operand(half.coefficients, "inequality", hull.shape)
        point = hull._argmax(objective, 1)
        slack = (half.rhs - objective.inner(point)) * scale
        if slack < 0:
            return Verdict(claim, False, True, slack, point, is_facet=False, _scale=scale)
    is_facet: bool | None = False
    if isinstance(claim, Inequality) and not slack:
        face = hull._face_dimension(claim)
        is_facet = None if face is None else face == hull.dimension - 1
    return Verdict(claim, True, True, slack, None, is_facet, certify(hull, claim), _scale=scale)
