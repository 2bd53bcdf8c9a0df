"""Exact optima on curved hulls beside SCIP, and the cost of the SOC form."""

import math
import resource
import sys
import time
from statistics import geometric_mean

import cvxpy as cp

import rank1hull as rh
from rank1hull.hulls.numerical import float_rows, greatest_total
from tests.benchmarks.harness import CAP, best_time, capped, report
from tests.cases import random_sums, random_two_constraints

SEEDS = range(5)


def _scip(S, C, exact, uses_ipopt):
    from rank1hull.hulls.scip_engine import build

    model, _ = build(C.astype(float), float_rows(S, 1), float(greatest_total(S)))
    model.setParam("limits/time", CAP)
    model.setParam("nlp/disable", not uses_ipopt)
    start = time.perf_counter()
    model.optimize()
    seconds, slack = time.perf_counter() - start, 1e-4 * abs(exact)
    assert model.getPrimalbound() - slack <= exact <= model.getDualbound() + slack
    return min(seconds, CAP)


def _beside_scip(name, make, shapes, target, settings):
    """The peer is the fastest of the settings, which say whether SCIP uses Ipopt."""
    for shape in shapes:
        ours, peers = [], {who: [] for who in settings}
        for seed in SEEDS:
            ours.append(best_time(lambda case=(shape, seed): rh.maximize(*make(*case)), 3))
            S, C = make(shape, seed)
            for who, uses_ipopt in settings.items():
                peers[who].append(_scip(S, C, float(rh.maximize(S, C).value), uses_ipopt))
        times = {"rank1hull": geometric_mean(ours)}
        times |= {f"{w} ({t.count(CAP)} stopped)": geometric_mean(t) for w, t in peers.items()}
        ratio = min(map(geometric_mean, peers.values())) / times["rank1hull"]
        report(f"{name}, {shape}", times, ratio, at_least=target)


def row_column():
    shapes = [(8, 8), (10, 10), (6, 30)]
    _beside_scip("Row and column bounds", random_sums, shapes, 50, {"SCIP": True})


def _largest():
    seconds = max(best_time(lambda s=s: rh.maximize(*random_sums((14, 14), s)), 1) for s in SEEDS)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024)


def row_column_memory():
    seconds, peak = capped(_largest, cap=math.ceil(10 * CAP))
    shown = {"slowest": seconds, "peak memory": f"{peak / 1e6:.0f} MB"}
    report("Row and column bounds, (14, 14), memory over 2 GB", shown, peak / 2e9, at_most=1)


def two_constraints():
    shapes, settings = [(10, 10), (30, 30)], {"SCIP": True, "SCIP without Ipopt": False}
    _beside_scip("Two positive constraints", random_two_constraints, shapes, 10, settings)


def soc_hull():
    S, C = random_two_constraints((6, 6), 0)

    def build():
        X = cp.Variable(S.shape)
        objective = cp.Maximize(cp.sum(cp.multiply(C, X)))
        problem = cp.Problem(objective, rh.convex_hull(S).constraints(X))
        problem.get_problem_data(cp.CLARABEL)
        return problem

    building, problem = best_time(build), build()
    problem.solve(cp.CLARABEL)
    solving = problem.solver_stats.solve_time
    report(
        "SOC hull, 6x6", {"build and compile": building, "Clarabel": solving}, building / solving
    )


BENCHMARKS = [row_column, row_column_memory, two_constraints, soc_hull]
