"""The result of one run, and its form as a line of JSON."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path

from benchmarks.errors import UsageError
from benchmarks.instances import Goal, Instance, Proven

ROUNDS_PER_SECOND = 60
"""The rate of the virtual clock, which is about that of one real core."""


class Status(StrEnum):
    OPTIMAL = "optimal"
    SOLUTION = "solution"
    UNSATISFIABLE = "unsat"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Settings:
    time_limit: float
    free_search: bool = False
    standard_library: bool = False
    seed: int | None = None
    is_simulated: bool = False
    """Whether times are read off Lazuli's rounds, as if each thread had a core."""
    checkpoints: tuple[float, ...] = ()
    """The times before the limit at which to note the objective."""
    is_restated: bool = False
    """Whether the models of `benchmarks/restated` stand in for the list's."""

    def flags(self, bridge_start: float | None = None) -> list[str]:
        """A bridge gets the limit as a deadline, from the Unix time at which it starts."""
        if self.is_simulated:
            rounds = max(1, round(self.time_limit * ROUNDS_PER_SECOND))
            flags = ["--deterministic", "--round-limit", str(rounds)]
        elif bridge_start is None:
            flags = ["--time-limit", str(max(1, round(self.time_limit * 1000)))]
        else:
            flags = ["--deadline", f"{bridge_start + self.time_limit:.3f}"]
        if self.free_search:
            flags.append("-f")
        if self.standard_library:
            flags += ["-G", "std"]
        if self.seed is not None:
            flags += ["-r", str(self.seed)]
        return flags


@dataclass(frozen=True)
class FirstSolution:
    seconds: float
    objective: float | None
    solving_seconds: float | None = None
    """By the solver's own clock, if it gave a `solveTime` before the solution."""


@dataclass(frozen=True)
class Result:
    instance: Instance
    solver: str
    settings: Settings
    status: Status
    objective: float | None
    seconds: float
    """Wall time until the instance was closed or else the run ended, compilation included."""
    last_solution_seconds: float | None = None
    solutions: int = 0
    peak_bytes: int | None = None
    error: str | None = None
    """Independent of the status: solutions printed before a crash still stand."""
    killed: bool = False
    load_seconds: float | None = None
    """The solver's own `initTime`."""
    bound: float | None = None
    """The last `objectiveBound`."""
    solving_seconds: float | None = None
    """The solver's own `initTime` and `solveTime`."""
    first_solution: FirstSolution | None = None
    checkpoint_objectives: tuple[float | None, ...] = ()
    """One for each of the settings' checkpoints, or none at all if the solver can't tell."""

    @property
    def has_solution(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.SOLUTION)

    @property
    def closed(self) -> bool:
        if self.instance.goal is Goal.SATISFY and self.has_solution:
            return True
        return self.status in (Status.OPTIMAL, Status.UNSATISFIABLE)

    @property
    def answer(self) -> str:
        return self.status if self.objective is None else f"{self.status} {self.objective}"


def to_json(result: Result) -> str:
    return json.dumps(asdict(result))


def from_json(line: str) -> Result:
    fields = json.loads(line)
    instance = fields["instance"]
    instance.update(goal=Goal(instance["goal"]), proven=Proven(instance["proven"]))
    settings, first = fields["settings"], fields.get("first_solution")
    settings.update(checkpoints=tuple(settings.get("checkpoints", ())))
    fields.update(
        instance=Instance(**instance),
        settings=Settings(**settings),
        status=Status(fields["status"]),
        first_solution=first and FirstSolution(**first),
        checkpoint_objectives=tuple(fields.get("checkpoint_objectives", ())),
    )
    return Result(**fields)


def load(paths: Sequence[Path]) -> list[Result]:
    """Merges result files. A label that repeats an instance becomes `label@file`."""
    loaded = [(path, result) for path in dict.fromkeys(paths) for result in _read_file(path)]
    runs = Counter((result.solver, result.instance) for _, result in loaded)
    repeated = {solver for (solver, _), count in runs.items() if count > 1}
    stems = Counter(path.stem for path in set(paths))
    return [
        replace(result, solver=f"{result.solver}@{path.stem if stems[path.stem] == 1 else path}")
        if result.solver in repeated
        else result
        for path, result in loaded
    ]


def _read_file(path: Path) -> list[Result]:
    results: dict[tuple[str, Instance], Result] = {}
    for number, line in enumerate(path.read_bytes().splitlines(), start=1):
        try:
            result = from_json(line.decode())
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise UsageError(f"{path}:{number}: not a benchmark result ({error})") from error
        if results.setdefault((result.solver, result.instance), result) is not result:
            raise UsageError(f"{path}:{number}: {result.solver} repeats {result.instance.title}")
    return list(results.values())
