"""Time and memory at the extremes, how well time limits hold, and how fast Ctrl-C is answered."""

import signal
from time import perf_counter

import crp
from crp._model.request import retrieval_methods

from benches.measure import header, in_fresh_python, row
from benches.setting import Setting

_RUNS = (
    ((10, 12, 100), ""),
    ((30, 32, 900), ""),
    ((1000, 12, 10_000), ""),
    ((1000, 52, 50_000), ""),
    ((8, 10, 64), "time_limit=30"),
    ((8, 8, 52), "'exact', time_limit=30, threads=2"),
)
_LIMITED = (((10, 12, 100), 0.05), ((30, 32, 900), 0.05), ((1000, 12, 10_000), 0.2))


def run(_setting: Setting) -> None:
    header("stacks, height, containers", "arguments", "greedy", "relocations", "seconds", "peak MB")
    for shape, arguments in _RUNS:
        script = (
            f"import crp; [bay] = crp.generate{shape}; plan = crp.solve(bay, {arguments})\n"
            "print(crp.solve(bay, 'greedy').relocations, plan.relocations, plan.elapsed)"
        )
        printed, _, megabytes = in_fresh_python(script)
        greedy, relocations, seconds = printed.split()
        row(str(shape)[1:-1], arguments, greedy, relocations, float(seconds), round(megabytes))

    header("stacks, height, containers", "time limit, s", "latest return, s", "slowest Ctrl-C, s")
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for shape, limit in _LIMITED:
        [bay] = crp.generate(*shape)
        latest = max(
            (crp.solve(bay, method, time_limit=limit).elapsed, method)
            for method in retrieval_methods()
        )
        slowest = max(
            (_seconds_to_interrupt(bay, method), method) for method in retrieval_methods()
        )
        row(
            str(shape)[1:-1],
            limit,
            *(f"{seconds:.3f} ({method})" for seconds, method in (latest, slowest)),
        )


def _seconds_to_interrupt(bay: crp.Bay, method: str) -> float:
    """0 if the method finishes first."""
    delay, started = 0.15, perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, delay)
        crp.solve(bay, method, effort=1e6)
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return perf_counter() - started - delay
    return 0.0
