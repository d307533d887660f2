"""Instances and results for the tests."""

from benchmarks.instances import Goal, Instance, Proven
from benchmarks.results import Result, Settings, Status

OPEN_MIN = Instance("open", "min", Goal.MINIMIZE, 100, Proven.NOTHING)
OPEN_MAX = Instance("open", "max", Goal.MAXIMIZE, 100, Proven.NOTHING)
PROVEN_MIN = Instance("proven", "min", Goal.MINIMIZE, 100, Proven.OPTIMAL)
PROVEN_MAX = Instance("proven", "max", Goal.MAXIMIZE, 100, Proven.OPTIMAL)
SATISFIABLE = Instance("puzzle", "sat", Goal.SATISFY, None, Proven.SATISFIABLE)
UNSATISFIABLE = Instance("puzzle", "unsat", Goal.SATISFY, None, Proven.UNSATISFIABLE)
UNDECIDED = Instance("puzzle", "open", Goal.SATISFY, None, Proven.NOTHING)


def result(
    instance: Instance,
    status: str,
    objective: int | None = None,
    *,
    seconds: float = 10,
    solver: str = "a",
    peak_bytes: int | None = None,
    error: str | None = None,
    bound: int | None = None,
) -> Result:
    return Result(
        instance,
        solver,
        Settings(time_limit=10),
        Status(status),
        objective,
        seconds,
        peak_bytes=peak_bytes,
        error=error,
        bound=bound,
    )
