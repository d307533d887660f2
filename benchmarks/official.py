"""Scoring against a run that an instance list has on record, which needs no peer to run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.errors import UsageError
from benchmarks.instances import Instance, parse_row, read_rows
from benchmarks.results import Result, Settings, Status
from benchmarks.scoring import has_valid_answer, points, validly_closed
from benchmarks.tables import number, table

_STATUSES = {
    "SC": Status.OPTIMAL,
    "C": Status.UNSATISFIABLE,
    "S": Status.SOLUTION,
    "UNK": Status.UNKNOWN,
    "ERR": Status.UNKNOWN,
}


def read_official(path: Path, name: str) -> dict[Instance, Result]:
    """The run in the columns NAME_status, NAME_seconds and NAME_objective."""
    columns = [f"{name}_{field}" for field in ("status", "seconds", "objective")]
    results = {}
    for line, row in read_rows(path, columns):
        status, seconds, objective = (row[column] for column in columns)
        try:
            instance = parse_row(row, path.parent).instance
            value = int(objective) if objective else None
            results[instance] = Result(
                instance, name, Settings(float(seconds)), _STATUSES[status], value, float(seconds)
            )
        except KeyError as error:
            raise UsageError(f"{path}:{line}: unknown status or column {error}") from error
        except ValueError as error:
            raise UsageError(f"{path}:{line}: {error}") from error
    return results


def official_section(results: Sequence[Result], official: Mapping[Instance, Result]) -> str:
    """Each solver's share. Times on another machine don't compare, so equal answers are a draw."""
    pairs = [(it, official[it.instance]) for it in results if it.instance in official]
    if not pairs:
        raise UsageError("the list has none of these instances")
    rows = []
    for solver in sorted({result.solver for result, _ in pairs}):
        own = [pair for pair in pairs if pair[0].solver == solver]
        taken = sum(points(result, rival, by_time=False) for result, rival in own)
        given = sum(points(rival, result, by_time=False) for result, rival in own)
        sides = list(zip(*own, strict=True))
        rows.append(
            [
                solver,
                own[0][1].solver,
                number(taken / (taken + given) if taken + given else None, ".1%"),
                f"{taken:.1f} : {given:.1f}",
                " : ".join(str(sum(map(validly_closed, side))) for side in sides),
                " : ".join(str(len(side) - sum(map(has_valid_answer, side))) for side in sides),
            ]
        )
    header = ["solver", "against", "share", "points", "closed", "no answer"]
    return table(header, rows, text_columns=2) + "\n\nEqual answers are a draw."
