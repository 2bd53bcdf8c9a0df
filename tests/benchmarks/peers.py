"""General polyhedral tools on the same problems. Each checks its count and returns its time."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import CAP


def cdd_facets(vertices, expected):
    import cdd.gmp

    start = time.perf_counter()
    matrix = cdd.gmp.matrix_from_array([[1, *v] for v in vertices], rep_type=cdd.RepType.GENERATOR)
    assert len(cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(matrix)).array) == expected
    return time.perf_counter() - start


def ppl_facets(vertices, expected):
    import ppl

    start = time.perf_counter()
    polytope = ppl.C_Polyhedron(len(vertices[0]), "empty")
    for vertex in vertices:
        polytope.add_generator(ppl.point(ppl.Linear_Expression(vertex, 0)))
    assert len(polytope.minimized_constraints()) == expected
    return time.perf_counter() - start


def _program(command, name, text, output, pattern, expected):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        start = time.perf_counter()
        try:
            subprocess.run(command, cwd=folder, timeout=CAP, check=True, capture_output=True)
        except subprocess.TimeoutExpired:
            return CAP
        seconds = time.perf_counter() - start
        assert int(re.search(pattern, Path(folder, output).read_text())[1]) == expected
        return seconds


def _lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def normaliz_facets(vertices, expected):
    text = f"amb_space {len(vertices[0]) + 1}\npolytope {len(vertices)}\n{_lines(vertices)}"
    command, pattern = ["normaliz", "-s", "p"], r"(\d+) support hyperplanes"
    return _program(command, "p.in", text, "p.out", pattern, expected)


def lrs_facets(vertices, expected):
    rows = _lines([1, *vertex] for vertex in vertices)
    text = f"V-representation\nbegin\n{len(vertices)} {len(vertices[0]) + 1} integer\n{rows}end\n"
    return _program(["lrs", "p.ext", "p.ine"], "p.ext", text, "p.ine", r"facets=(\d+)", expected)


def cdd_elimination(rows, count, expected):
    """Eliminate the last ``count`` variables, with cdd's own redundancy removal after each."""
    import cdd.gmp

    start = time.perf_counter()
    matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
    for _ in range(count):
        matrix = cdd.gmp.fourier_elimination(matrix)
        cdd.gmp.matrix_redundancy_remove(matrix)
    assert len(matrix.array) == expected
    return time.perf_counter() - start
