"""Sets and helpers that several test modules, and the benchmarks, share."""

import numpy as np

import rank1hull as rh


def benchmark_bounds(rows, columns):
    lower = [1 + i % 3 for i in range(rows)]
    upper = [5 + 2 * i for i in range(rows)]
    return lower, upper, columns, (sum(lower) + 2, sum(upper) - 3)


def benchmark_set(rows, columns):
    return rh.row_set(*benchmark_bounds(rows, columns))


def entrywise_set(upper):
    upper = np.array(upper, dtype=object)
    return rh.RankOneSet(np.eye(upper.size, dtype=int).reshape(-1, *upper.shape), upper.ravel())


def tuples(arrays):
    return [tuple(array.flat) for array in arrays]
