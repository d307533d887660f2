"""Runs solvers on instances through MiniZinc."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from threading import Event

from benchmarks.instances import Goal, ListedInstance
from benchmarks.output import OutputParser, error_message
from benchmarks.process import supervise
from benchmarks.results import ROUNDS_PER_SECOND, Result, Settings, Status
from benchmarks.solvers import Solver
from benchmarks.specialists import Specialists

GRACE_SECONDS = 0.5
"""A solver that prints its best solution on the time limit needs a moment to get it through."""
_EXIT_SECONDS = 1.0
_BRIDGE_SECONDS = 60.0
"""The most that a bridge may postpone its deadline."""
_SIMULATION_FACTOR = 200
"""A simulated run may take so many times its limit: 64 threads on one slow core."""


Run = tuple[ListedInstance, Solver | Specialists]


def plan(instances: Sequence[ListedInstance], solvers: Sequence[Solver | Specialists]) -> list[Run]:
    """An instance's solvers are neighbours in the queue, so they meet the same machine load."""
    return [
        (listed, solver)
        for listed in instances
        for solver in solvers
        if isinstance(solver, Solver) or solver.takes(listed)
    ]


def run_all(
    runs: Sequence[Run],
    settings: Settings,
    jobs: int,
    on_result: Callable[[Result], None],
) -> None:
    cancelled = Event()
    pool = ThreadPoolExecutor(jobs)
    try:
        futures = [
            pool.submit(run_one, listed, solver, settings, cancelled)
            if isinstance(solver, Solver)
            else pool.submit(solver.run, listed, settings, cancelled)
            for listed, solver in runs
        ]
        for future in as_completed(futures):
            on_result(future.result())
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def run_one(listed: ListedInstance, solver: Solver, settings: Settings, cancelled: Event) -> Result:
    command = [
        *("minizinc", "--solver", solver.target),
        *(["-i"] if solver.streams else []),
        *("-s", "--output-mode", "dzn", "--output-objective"),
        *settings.flags(time.time() if solver.is_bridge else None),
        *solver.flags,
        *listed.flags,
        *map(str, listed.files),
    ]
    cutoff = (
        settings.time_limit * (_SIMULATION_FACTOR if settings.is_simulated else 1) + GRACE_SECONDS
    )
    output = OutputParser(settings.checkpoints)

    def read_if_in_time(chunk: bytes, seconds: float) -> None:
        if output.less_bridge(seconds) <= cutoff or (solver.is_bridge and output.awaits_bridge):
            output.feed(chunk, seconds)

    deadline = cutoff + _EXIT_SECONDS + (_BRIDGE_SECONDS if solver.is_bridge else 0)
    outcome = supervise(command, deadline, read_if_in_time, cancelled)

    status, closed_after, error = output.status, output.verdict_seconds, None
    if output.solutions and status in (Status.OPTIMAL, Status.SOLUTION):
        if listed.instance.goal is Goal.SATISFY:
            status, closed_after = Status.SOLUTION, output.last_solution_seconds
        elif output.objective is None:
            status, error = Status.UNKNOWN, "a solution came without an objective"
    if output.reported_error or (outcome.exit_code != 0 and not outcome.killed):
        error = error_message(outcome.stderr, outcome.exit_code)
    result = Result(
        instance=listed.instance,
        solver=solver.label,
        settings=settings,
        status=status,
        objective=output.objective,
        seconds=output.less_bridge(outcome.seconds) if closed_after is None else closed_after,
        last_solution_seconds=output.last_solution_seconds,
        solutions=output.solutions,
        peak_bytes=outcome.child_peak_bytes,
        error=error,
        killed=outcome.killed,
        load_seconds=output.load_seconds,
        bound=output.bound,
        solving_seconds=output.solving_seconds,
        first_solution=output.first_solution,
        checkpoint_objectives=tuple(output.objective_at.values()),
    )
    if settings.is_simulated:
        # The round in which it ended counts too.
        seconds = (output.rounds + 1) / ROUNDS_PER_SECOND
        result = replace(result, last_solution_seconds=None, first_solution=None)
        return replace(result, seconds=seconds, solving_seconds=seconds)
    return result
