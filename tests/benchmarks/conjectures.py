"""``verify`` beside a plain pycddlib script, and its growth."""

import numpy as np

import rank1hull as rh
from rank1hull.polyhedra import engines
from tests.benchmarks.harness import best_time, report
from tests.cases import benchmark_set


def _by_cdd(lower, upper, columns, total, claim):
    """List the vertices of one column, place them in each, and convert to facets."""
    import cdd.gmp

    def convert(rows, kind):
        matrix = cdd.gmp.matrix_from_array(rows, rep_type=kind)
        return cdd.gmp.copy_output(cdd.gmp.polyhedron_from_matrix(matrix)).array

    e = np.eye(len(lower), dtype=int)
    rows = [[u, *-row] for u, row in zip(upper, e, strict=True)]
    rows += [[-l, *row] for l, row in zip(lower, e, strict=True)]
    rows += [[total[1], *-e.sum(0)], [-total[0], *e.sum(0)]]
    column = convert(np.array(rows).tolist(), cdd.RepType.INEQUALITY)
    vertices = [np.outer(g[1:], unit) for g in column for unit in np.eye(columns, dtype=object)]
    convert([[1, *v.flat] for v in vertices], cdd.RepType.GENERATOR)
    return all((claim.coefficients * v).sum() <= claim.rhs for v in vertices)


def verify_throughput():
    if not engines.is_available("cdd"):
        print("verify: skipped, no pycddlib")
        return
    rng, cases = np.random.default_rng(0), []
    for _ in range(100):
        lower = rng.integers(0, 4, 3)
        upper = lower + rng.integers(1, 7, 3)
        total = sorted(rng.integers(lower.sum(), upper.sum() + 1, 2).tolist())
        claim = rh.Inequality(np.diag(np.prod(upper) // upper), np.prod(upper))
        cases.append((lower.tolist(), upper.tolist(), 3, total, claim))

    def ours():
        return [rh.verify(rh.row_set(*case[:-1]), case[-1]).holds for case in cases]

    assert ours() == [_by_cdd(*case) for case in cases]
    times = {
        "rank1hull": best_time(ours),
        "cdd": best_time(lambda: [_by_cdd(*c) for c in cases], 3),
    }
    report("verify on 100 sets of 3x3", times, times["cdd"] / times["rank1hull"], at_least=5)


def verify_scaling():
    times = {}
    for n in (50, 100, 200):
        claim = rh.Inequality(np.eye(n, dtype=int)[[0] * n].T, 5)
        times[f"{n}x{n}"] = best_time(lambda n=n, f=claim: rh.verify(benchmark_set(n, n), f), 3)
    growth = times["200x200"] / times["50x50"] / 16
    report("verify of a facet, time per entry at 200 over that at 50", times, growth, at_most=1.5)


BENCHMARKS = [verify_throughput, verify_scaling]
