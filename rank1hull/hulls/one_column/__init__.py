"""Theorem 1, and with it Propositions 1 to 3: hulls whose vertices have one nonzero column.

With ``w_j = beta_j * (column j)``, the hull is that of n2 copies of one small polytope
``P = {g >= 0 : alpha^k . g <= b_k}``, one in each column. Here ``P`` is called the base.
"""
