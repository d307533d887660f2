"""A peer that solves an instance's data with a library made for its class, without MiniZinc."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Lock
from typing import ClassVar, Self

from benchmarks.errors import UsageError
from benchmarks.instances import NUMBER, ListedInstance, parse_number
from benchmarks.process import supervise
from benchmarks.results import Result, Settings, Status

CLASSES = ("tsp", "cvrp", "vrptw", "jobshop", "fjsp", "rcpsp")
_START_SECONDS = 60.0
"""The most that it may spend outside its limit, on loading libraries and building its model."""
_CORE = Lock()
"""Every run pins itself to the same core, so two at once would each get half of it."""


@dataclass(frozen=True)
class Specialists:
    program: Path
    label: ClassVar[str] = "specialists"

    @classmethod
    def at(cls, program: Path) -> Self:
        if not program.is_file() or not os.access(program, os.X_OK):
            raise UsageError(f"{program} is not an executable file")
        return cls(program.absolute())

    def takes(self, listed: ListedInstance) -> bool:
        return listed.instance.problem in CLASSES and len(listed.files) > 1

    def run(self, listed: ListedInstance, settings: Settings, cancelled: Event) -> Result:
        limit, output = settings.time_limit, bytearray()
        command = [str(self.program), listed.instance.problem, str(listed.files[-1]), str(limit)]
        with _CORE:
            outcome = supervise(
                command, limit + _START_SECONDS, lambda chunk, _: output.extend(chunk), cancelled
            )
        answer, objective, error = _last_line(output.decode(errors="replace")), None, None
        if outcome.exit_code != 0 and not outcome.killed:
            # A Python traceback ends with its cause.
            error = _last_line(outcome.stderr) or f"failed with exit code {outcome.exit_code}"
        elif re.fullmatch(NUMBER, answer):
            objective = parse_number(answer)
        elif answer != "none" and not outcome.killed:
            error = f"expected an objective or `none`, got {answer!r}"
        return Result(
            instance=listed.instance,
            solver=self.label,
            settings=settings,
            status=Status.UNKNOWN if objective is None else Status.SOLUTION,
            objective=objective,
            seconds=outcome.seconds,
            solutions=int(objective is not None),
            peak_bytes=outcome.own_peak_bytes,
            error=error,
            killed=outcome.killed,
        )


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2].strip()
