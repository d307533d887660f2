"""The report on how near each run came to the best known objective, and how soon."""

from collections.abc import Sequence
from statistics import fmean

from benchmarks.contradictions import against_known
from benchmarks.errors import UsageError
from benchmarks.instances import Goal
from benchmarks.report import (
    Lineup,
    Report,
    describe_settings,
    describe_status,
    line_up,
    report_faults,
)
from benchmarks.results import Result
from benchmarks.tables import number, table

_NO_SOLUTION = 1.0
_VALUE = ".10g"
_GAP = ".2%"


def build_gap_report(results: Sequence[Result], solver_order: Sequence[str] = ()) -> Report:
    if not results:
        raise UsageError("there are no results to report")
    if other := next((each for each in results if each.instance.goal is not Goal.MINIMIZE), None):
        raise UsageError(f"gaps are for minimisation, unlike {other.instance.title}")
    solvers = list(solver_order) or sorted({result.solver for result in results})
    lineups = line_up(results, solvers)
    times = sorted({time for result in results for time in _objectives(result)})
    faults = report_faults(lineups)
    sections = [_instance_table(lineups, times), faults.text, describe_settings(results)]
    if any(result.instance.best_known for result in results):
        sections.append(_class_table(results, solvers, times))
    return Report("\n\n".join(sections), faults.has_contradictions)


def _objectives(result: Result) -> dict[float, float | None]:
    """The objective at each time for which it is known whether there was one."""
    noted = zip(result.settings.checkpoints, result.checkpoint_objectives, strict=False)
    return {**dict(noted), result.settings.time_limit: result.objective}


def _gap(objective: float, best_known: float) -> float:
    return (objective - best_known) / abs(best_known)


def mean_gap(results: Sequence[Result], time: float) -> float | None:
    """Over results with a best known objective. There is none unless all were measured then."""
    gaps = []
    for result in results:
        objectives, best = _objectives(result), result.instance.best_known
        if not best or time not in objectives:
            return None
        objective = objectives[time]
        gaps.append(
            _NO_SOLUTION if objective is None or against_known(result) else _gap(objective, best)
        )
    return fmean(gaps)


def _describe_gap(result: Result, time: float) -> str:
    objectives, best = _objectives(result), result.instance.best_known
    if time not in objectives:
        return "-"
    if (objective := objectives[time]) is None:
        return "none"
    return format(_gap(objective, best), _GAP) if best else format(objective, _VALUE)


def _headings(times: Sequence[float]) -> list[str]:
    return [f"{time:g} s" for time in times]


def _instance_table(lineups: Sequence[Lineup], times: Sequence[float]) -> str:
    rows = []
    for lineup in lineups:
        for index, result in enumerate(lineup.values()):
            first = result.first_solution
            rows.append(
                [
                    "" if index else result.instance.title,
                    result.solver,
                    describe_status(result),
                    number(first.seconds if first else None, ".2f"),
                    number(first.solving_seconds if first else None, ".2f"),
                    number(first.objective if first else None, _VALUE),
                    *(_describe_gap(result, time) for time in times),
                    number(result.objective, _VALUE),
                    number(result.instance.best_known, _VALUE),
                    number(result.bound, _VALUE),
                ]
            )
    start = ["instance", "solver", "status", "first s", "own s", "first"]
    header = [*start, *_headings(times), "objective", "best known", "bound"]
    return table(header, rows, text_columns=3)


def _class_table(results: Sequence[Result], solvers: Sequence[str], times: Sequence[float]) -> str:
    counted = [result for result in results if result.instance.best_known]
    classes = [
        (name, [result for result in counted if result.instance.problem == name])
        for name in sorted({result.instance.problem for result in counted}, key=str.lower)
    ]
    if len(classes) > 1:
        classes.append(("(all)", counted))
    rows = [
        [name, solver, str(len(runs)), *(number(mean_gap(runs, time), _GAP) for time in times)]
        for name, members in classes
        for solver in solvers
        if (runs := [result for result in members if result.solver == solver])
    ]
    return (
        table(["class", "solver", "runs", *_headings(times)], rows, text_columns=2)
        + "\n\nMean gaps, over the instances with a best known objective."
        + "\nNo solution, or a wrong answer, counts as 100%."
    )
