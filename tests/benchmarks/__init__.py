"""Speed and memory: `make benchmark`, or `make benchmark ARGS="core views"`.

Each pair that is compared is measured in the same run. Nothing here is a test.
"""

import statistics
import time
import tracemalloc


def seconds(action, repeats=5):
    """The median time of some runs, after one to warm up."""
    action()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes(action):
    """The most memory that Python and NumPy held at once, beyond what they held before."""
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(what, measured, target, is_met):
    print(f"| {what} | {measured} | {target}{'' if is_met else ' (missed)'} |", flush=True)
