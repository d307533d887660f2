"""Turns the command line's solver descriptions into solvers that MiniZinc can call."""

import shlex
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.errors import UsageError
from benchmarks.output import error_message


@dataclass(frozen=True)
class Solver:
    label: str
    target: str
    """A MiniZinc solver id, a solver configuration file, or a build yet to be registered."""
    flags: tuple[str, ...]

    @property
    def is_build(self) -> bool:
        return "/" in self.target and not self.target.endswith(".msc")


def parse_solvers(descriptions: Sequence[str]) -> list[Solver]:
    solvers = [_parse_solver(description) for description in descriptions]
    labels = [solver.label for solver in solvers]
    for label in labels:
        if labels.count(label) > 1:
            raise UsageError(f"two solvers are called {label}: name them with LABEL=SOLVER")
    return solvers


def _parse_solver(description: str) -> Solver:
    try:
        head, *flags = shlex.split(description)
    except ValueError as error:
        raise UsageError(f"expected '[LABEL=]SOLVER [FLAG...]', got {description!r}") from error
    label, _, target = head.partition("=") if "=" in head else ("", "", head)
    if not target:
        raise UsageError(f"no solver after the label in {description!r}")
    return Solver(label or Path(target).name.removeprefix("fzn-"), target, tuple(flags))


def prepare(solver: Solver, folder: Path) -> Solver:
    """Registers a build in the new, private `folder`, and checks that MiniZinc finds the solver."""
    if solver.is_build:
        folder.mkdir()
        binary = snapshot(Path(solver.target).expanduser(), folder)
        _require_success([str(binary), "--register", str(folder)], solver)
        solver = replace(solver, target=str(folder / "lazuli.msc"))
    _require_success(["minizinc", "--solver-json", solver.target], solver)
    return solver


def snapshot(binary: Path, folder: Path) -> Path:
    """Copies a build, so that a rebuild does not change it in the middle of a benchmark."""
    return Path(shutil.copy(binary, folder / "fzn-lazuli"))


def _require_success(command: list[str], solver: Solver) -> None:
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        message = error_message(done.stderr, done.returncode)
        raise UsageError(f"cannot set up {solver.label}: {message}")
