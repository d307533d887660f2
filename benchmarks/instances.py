"""Instance lists, with the known results."""

import csv
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from benchmarks.errors import UsageError

COLUMNS = ("suite", "problem", "instance", "model", "data", "goal", "best_known", "proven")
FLOAT_GAP = 1e-6
NUMBER = r"-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"

Row = dict[str, str]


def parse_number(text: str) -> float:
    """An integer stays one, so that it is compared exactly."""
    return int(text) if text.lstrip("-").isdigit() else float(text)


class Goal(StrEnum):
    MINIMIZE = "min"
    MAXIMIZE = "max"
    SATISFY = "sat"

    def prefers(self, objective: float | None, other: float | None) -> bool:
        """Whether both objectives exist and the first is better: a float by more than the gap."""
        if self is Goal.SATISFY or objective is None or other is None:
            return False
        has_float = isinstance(objective, float) or isinstance(other, float)
        if has_float and math.isclose(objective, other, rel_tol=FLOAT_GAP, abs_tol=FLOAT_GAP):
            return False
        return objective < other if self is Goal.MINIMIZE else objective > other


class Proven(StrEnum):
    OPTIMAL = "optimal"
    SATISFIABLE = "sat"
    UNSATISFIABLE = "unsat"
    NOTHING = "no"


@dataclass(frozen=True)
class Instance:
    problem: str
    name: str
    goal: Goal
    best_known: float | None
    proven: Proven

    @property
    def title(self) -> str:
        return f"{self.problem}/{self.name}"


@dataclass(frozen=True)
class ListedInstance:
    instance: Instance
    suite: str
    files: tuple[Path, ...]
    flags: tuple[str, ...] = ()
    """For MiniZinc, whatever the solver."""


def read_rows(path: Path, columns: Sequence[str]) -> list[tuple[int, Row]]:
    """The rows of a tab-separated file with a header, each with its line number."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, delimiter="\t", restval="")
        if missing := [name for name in columns if name not in (rows.fieldnames or ())]:
            raise UsageError(f"{path}: missing columns: {', '.join(missing)}")
        return [(rows.line_num, row) for row in rows]


def read_list(
    path: Path, columns: Sequence[str] = COLUMNS, complete: Callable[[Row], Row] = dict
) -> list[ListedInstance]:
    """A list with other `columns` needs a way to `complete` each row with the usual ones."""
    listed = []
    for line, row in read_rows(path, columns):
        try:
            listed.append(parse_row(complete(row), path.parent))
        except ValueError as error:
            raise UsageError(f"{path}:{line}: {error}") from error
    return listed


def parse_row(row: Row, folder: Path) -> ListedInstance:
    best_known = parse_number(row["best_known"]) if row["best_known"] else None
    instance = Instance(
        row["problem"], row["instance"], Goal(row["goal"]), best_known, Proven(row["proven"])
    )
    files = tuple(folder / row[column] for column in ("model", "data") if row[column])
    return ListedInstance(instance, row["suite"], files)


def select(
    listed: Sequence[ListedInstance], suite: str, problems: Sequence[str]
) -> list[ListedInstance]:
    """The instances of a suite (`full` is all), narrowed to `problems` if any are named."""
    chosen = [entry for entry in listed if suite in ("full", entry.suite)]
    if unknown := set(problems) - {entry.instance.problem for entry in chosen}:
        raise UsageError(f"not in the {suite} suite: {', '.join(sorted(unknown))}")
    chosen = [entry for entry in chosen if not problems or entry.instance.problem in problems]
    if not chosen:
        raise UsageError(f"the {suite} suite is empty")
    return chosen
