"""The report over a set of results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from benchmarks.contradictions import against_known, between_solvers
from benchmarks.errors import UsageError
from benchmarks.instances import Instance
from benchmarks.official import official_section
from benchmarks.results import Result
from benchmarks.scoring import (
    Ratio,
    compare,
    has_valid_answer,
    points,
    seconds_to_close,
    slowdown,
    solving_seconds_to_close,
    validly_closed,
)
from benchmarks.tables import megabytes, number, table

Lineup = dict[str, Result]
"""The results of one instance, by solver."""

_CLOCKS = (solving_seconds_to_close, seconds_to_close)


@dataclass(frozen=True)
class Report:
    text: str
    has_contradictions: bool


def build_report(
    results: Sequence[Result],
    runnable_by: str | None = None,
    solver_order: Sequence[str] = (),
    official: Mapping[Instance, Result] | None = None,
) -> Report:
    if not results:
        raise UsageError("there are no results to report")
    solvers = list(solver_order) or sorted({result.solver for result in results})
    require_label(runnable_by, solvers)
    lineups = line_up(results, solvers)
    counted = [lineup for lineup in lineups if _is_counted(lineup, runnable_by)]
    scope = f"Counting {len(counted)} of {len(lineups)} instances"
    if runnable_by:
        scope += f": those that {runnable_by} runs without an error"
    # A wrong answer or a crash matters even on an instance that is not counted.
    faults = report_faults(lineups)
    sections = [
        _instance_table(lineups, runnable_by),
        faults.text,
        f"{describe_settings(results)}\n{scope}",
        _solver_table(counted, solvers),
    ]
    if len(solvers) > 1:
        sections += [_pair_table(counted, solvers), _slowdown_table(counted, solvers)]
    if official:
        scored = [result for lineup in counted for result in lineup.values()]
        sections.append(official_section(scored, official))
    return Report("\n\n".join(sections), faults.has_contradictions)


def report_faults(lineups: Sequence[Lineup]) -> Report:
    contradictions = [line for lineup in lineups for line in _contradictions(lineup)]
    errors = [
        f"{result.instance.title}: {result.solver}: {result.error}"
        for lineup in lineups
        for result in lineup.values()
        if result.error
    ]
    sections = [_listing("Errors and crashes", errors), _listing("Contradictions", contradictions)]
    return Report("\n\n".join(sections), bool(contradictions))


def describe_settings(results: Sequence[Result]) -> str:
    settings = sorted(
        {
            " ".join(each.flags()) + (", restated models" if each.is_restated else "")
            for each in (result.settings for result in results)
        }
    )
    return f"Settings{' DIFFER' if len(settings) > 1 else ''}: {' | '.join(settings)}"


def require_label(label: str | None, solvers: Sequence[str]) -> None:
    if label is not None and label not in solvers:
        raise UsageError(f"no solver is called {label}; there are: {', '.join(solvers)}")


def line_up(results: Sequence[Result], solvers: Sequence[str]) -> list[Lineup]:
    lineups: dict[Instance, Lineup] = {}
    for result in sorted(
        results, key=lambda result: (result.instance.title.lower(), solvers.index(result.solver))
    ):
        lineups.setdefault(result.instance, {})[result.solver] = result
    return list(lineups.values())


def _is_counted(lineup: Lineup, runnable_by: str | None) -> bool:
    return runnable_by is None or (runnable_by in lineup and not lineup[runnable_by].error)


def _contradictions(lineup: Lineup) -> list[str]:
    results = list(lineup.values())
    wrong = [
        f"WRONG {result.instance.title}: {result.solver} says {result.answer}: {reason}"
        for result in results
        if (reason := against_known(result))
    ]
    return wrong + [
        f"CONFLICT {proof.instance.title}: {proof.solver} says {proof.answer}, "
        f"{witness.solver} says {witness.answer}"
        for proof, witness in between_solvers(results)
    ]


def _listing(title: str, lines: Sequence[str]) -> str:
    return "\n  ".join([f"{title}: {len(lines) or 'none'}", *lines])


def _instance_table(lineups: Sequence[Lineup], runnable_by: str | None) -> str:
    rows = []
    for lineup in lineups:
        results = list(lineup.values())
        in_conflict = {result for pair in between_solvers(results) for result in pair}
        for result in results:
            taken = sum(points(result, rival) for rival in results if rival is not result)
            rows.append(
                [
                    result.instance.title if result is results[0] else "",
                    result.solver,
                    describe_status(result) + (" CONFLICT" if result in in_conflict else ""),
                    number(result.objective, ".15g"),
                    number(result.instance.best_known, ".15g"),
                    number(result.solving_seconds, ".3f"),
                    f"{result.seconds:.2f}",
                    megabytes(result.peak_bytes),
                    f"{taken:.2f}" if _is_counted(lineup, runnable_by) else "-",
                ]
            )
    measures = ["objective", "best known", "solving s", "time s", "MB", "points"]
    header = ["instance", "solver", "status", *measures]
    return table(header, rows, text_columns=3)


def describe_status(result: Result) -> str:
    marks = {"WRONG": against_known(result), "ERROR": result.error, "killed": result.killed}
    return " ".join([result.status, *(mark for mark, applies in marks.items() if applies)])


def _solver_table(lineups: Sequence[Lineup], solvers: Sequence[str]) -> str:
    criteria = (validly_closed, has_valid_answer, against_known, lambda result: result.error)
    rows = []
    for solver in solvers:
        results = [lineup[solver] for lineup in lineups if solver in lineup]
        counts = [sum(1 for result in results if holds(result)) for holds in criteria]
        totals = [f"{sum(map(clock, results)):.2f}" for clock in _CLOCKS]
        rows.append([solver, str(len(results)), *map(str, counts), *totals])
    header = ["solver", "runs", "closed", "answered", "wrong", "errors", "solving s", "time s"]
    return table(header, rows, text_columns=1) + "\n\nAn open instance counts as the limit."


def _pairs(lineups: Sequence[Lineup], solver: str, rival: str) -> list[tuple[Result, Result]]:
    return [(each[solver], each[rival]) for each in lineups if {solver, rival} <= each.keys()]


def _pair_table(lineups: Sequence[Lineup], solvers: Sequence[str]) -> str:
    rows = []
    for solver, rival in combinations(solvers, 2):
        pairs = _pairs(lineups, solver, rival)
        for names, comparison in (
            ((solver, rival), compare(pairs)),
            ((rival, solver), compare([(second, first) for first, second in pairs])),
        ):
            rows.append(
                [
                    *names,
                    number(comparison.share, ".1%"),
                    f"{comparison.points:.2f} : {comparison.rival_points:.2f}",
                    _describe_ratio(comparison.time),
                    _describe_ratio(comparison.memory),
                    _describe_ratio(comparison.loading),
                    f"{comparison.tighter_bounds} : {comparison.looser_bounds}",
                ]
            )
    ratios = ["time ratio", "memory ratio", "load ratio"]
    header = ["solver", "against", "share", "points", *ratios, "bounds"]
    return (
        table(header, rows, text_columns=2)
        + "\n\nRatios are geometric means of solver / against, over (n) instances:"
        + "\nfor time those that both close, for memory those that both run without an error,"
        + "\nand for loading those of the latter on which both report it."
        + "\nBounds are tighter : looser, where both report one and neither closes."
    )


def _slowdown_table(lineups: Sequence[Lineup], solvers: Sequence[str]) -> str:
    rows = []
    for solver, rival in permutations(solvers, 2):
        ratios = (slowdown(_pairs(lineups, solver, rival), clock) for clock in _CLOCKS)
        rows.append([solver, rival, *map(_describe_ratio, ratios)])
    return (
        table(["solver", "on those closed by", "solving ratio", "time ratio"], rows, text_columns=2)
        + "\n\nGeometric means of the first solver's time over the second's, on the (n) instances"
        + "\nthat the second closes. One that the first leaves open counts as the limit."
    )


def _describe_ratio(ratio: Ratio) -> str:
    return f"{number(ratio.geometric_mean, '.2f')} ({ratio.instances})"
