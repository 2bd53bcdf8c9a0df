"""Theorem 3: constraints ``a_k beta beta' + g_k delta delta'`` give an SOC hull too."""

import rank1hull as rh
from paper_checks.solvers import route_checks

CHECKS = route_checks("Theorem 3, rank-two constraints", rh.strategies.rank_two_sets(shape=(3, 3)))
