"""Timing, and the table that sets each ratio beside its target."""

import multiprocessing
import time

CAP = 60


def best_time(work, repeats=5):
    """The shortest of a few runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _timed(sender, work, arguments):
    sender.send(None)
    sender.send(work(*arguments))


def capped(work, *arguments, cap=CAP):
    """Run ``work`` in a new process. It returns its own time; if stopped, it counts as the cap."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(
        target=_timed, args=(sender, work, arguments)
    )
    process.start()
    sender.close()
    receiver.recv()
    try:
        return receiver.recv() if receiver.poll(cap) else cap
    finally:
        process.kill()
        process.join()


def report(name, times, ratio=None, at_least=None, at_most=None):
    """Print the times, in seconds unless given as text, then the ratio against its target."""
    shown = (f"{who} {t}" if isinstance(t, str) else f"{who} {t:.3g} s" for who, t in times.items())
    line = f"{name}: {', '.join(shown)}"
    if ratio is not None:
        line += f"\n    ratio {ratio:,.{0 if ratio > 50 else 2}f}"
    if at_least is not None:
        line += f", target at least {at_least}: {'met' if ratio >= at_least else 'MISSED'}"
    if at_most is not None:
        line += f", target at most {at_most}: {'met' if ratio <= at_most else 'MISSED'}"
    print(line, flush=True)
