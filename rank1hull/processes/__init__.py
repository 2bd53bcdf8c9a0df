"""Running compiled code that Python cannot interrupt, in a child process that it can kill."""

from __future__ import annotations

import itertools
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from rank1hull.errors import SolverError
from rank1hull.limits import tracked


def call_in_child(
    script: Path, function: str, arguments: tuple[Any, ...], *, label: str, advice: str
) -> Any:
    """Call a function of ``script``, which imports nothing of this package and so starts quickly.

    The child is killed at Ctrl-C and at the enclosing deadline.
    """
    with tempfile.TemporaryFile() as request:
        pickle.dump(sys.path, request)
        pickle.dump((str(script), function, arguments), request)
        request.seek(0)
        command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("worker.py"))]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=request, stdout=pipe, stderr=pipe) as child:
            try:
                for _ in tracked(itertools.count(), f"{label} is working"):
                    try:
                        answer, complaints = child.communicate(timeout=0.05)
                        break
                    except subprocess.TimeoutExpired:
                        continue
            finally:
                child.kill()
                child.wait()
    if child.returncode:
        last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
        raise SolverError(
            f"{label} ended with status {child.returncode} ({last or 'perhaps out of memory'}); "
            f"{advice}"
        )
    return pickle.loads(answer)
