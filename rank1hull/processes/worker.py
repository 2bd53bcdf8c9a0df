"""A script that runs one call: a pickled request on stdin, the result on stdout."""

import os
import pickle
import runpy
import sys

_PR_SET_PDEATHSIG, _SIGKILL = 1, 9


def main() -> None:
    """Serve the request."""
    if sys.platform == "linux":
        import ctypes

        # Die with the parent, even if that is killed outright, as a restarted kernel is.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)
    sys.set_int_max_str_digits(0)  # pycddlib passes large integers as text
    sys.path[:] = pickle.load(sys.stdin.buffer)  # first, since the arguments may need NumPy
    script, function, arguments = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # whatever the call prints must not land in the pickle
        pickle.dump(runpy.run_path(script)[function](*arguments), answer)


if __name__ == "__main__":
    main()
