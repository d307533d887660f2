"""Writes and checks the certificates of the instances that a build closes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event

from benchmarks.instances import Goal, Instance, ListedInstance
from benchmarks.process import Outcome, supervise
from benchmarks.solvers import Solver
from benchmarks.tables import number, table

VERIFIED = "verified"
REFUSED = "REFUSED by the checker"
_CLOSING_LINES = ("==========", "=====UNSATISFIABLE=====")
_COMPLETE = re.compile(r"s VERIFIED (\w*SATISFIABLE|BOUNDS (\S+) <= obj <= \2)$", re.MULTILINE)


@dataclass(frozen=True)
class Trial:
    instance: Instance
    outcome: str
    plain_seconds: float
    proving_seconds: float
    """The whole run with `--proof`."""
    megabytes: float | None = None
    checking_seconds: float | None = None

    @property
    def ratio(self) -> float | None:
        if self.outcome != VERIFIED or self.checking_seconds is None:
            return None
        return self.checking_seconds / self.proving_seconds


def why_unwritten(outcome: Outcome) -> str:
    """The error, or else the stage that the log has reached."""
    if error := re.search(r"^error: (.*)", outcome.stderr, re.MULTILINE):
        return error[1]
    stage = "writing" if "proof: traced" in outcome.stderr else "the traced search"
    return f"out of time in {stage}" if outcome.killed else f"out of memory in {stage}"


def why_unverified(outcome: Outcome, output: str) -> str | None:
    if outcome.killed:
        return "out of time in checking"
    if outcome.exit_code != 0 or "warning" in output.lower():
        return REFUSED
    return None if _COMPLETE.search(output) else "only a bound"


def certify(
    listed: ListedInstance, build: Solver, limits: tuple[float, float], cancelled: Event
) -> Trial | None:
    """`None` unless a plain run closes it within the first limit. The second is for the rest."""

    def run(command: Sequence[str], seconds: float) -> tuple[Outcome, str]:
        chunks: list[bytes] = []
        outcome = supervise(command, seconds, lambda chunk, _: chunks.append(chunk), cancelled)
        return outcome, b"".join(chunks).decode(errors="replace")

    closing, limit = limits
    command = ["minizinc", "--solver", build.target, "-f", *listed.flags, *map(str, listed.files)]
    plain, output = run(command, closing)
    endings = (
        (*_CLOSING_LINES, "----------") if listed.instance.goal is Goal.SATISFY else _CLOSING_LINES
    )
    if plain.killed or not any(line in endings for line in output.splitlines()):
        return None
    with TemporaryDirectory(prefix="lazuli-proof-") as folder:
        encoding, proof = Path(folder, "model.opb"), Path(folder, "proof.pbp")
        proving, _ = run([*command, "--verbose-solving", "--proof", folder], limit)
        if proving.killed or not proof.exists():
            return Trial(listed.instance, why_unwritten(proving), plain.seconds, proving.seconds)
        checking, output = run(["veripb", str(encoding), str(proof)], limit - proving.seconds)
        outcome, megabytes = (
            why_unverified(checking, output) or VERIFIED,
            proof.stat().st_size / 1e6,
        )
    return Trial(
        listed.instance, outcome, plain.seconds, proving.seconds, megabytes, checking.seconds
    )


def proof_report(trials: Sequence[Trial]) -> str:
    def cell(value: float | None) -> str:
        return number(value, ".2f")

    header = ["instance", "outcome", "plain s", "--proof s", "MB", "checking s", "ratio"]
    rows = [
        [
            trial.instance.title,
            trial.outcome,
            *map(cell, (trial.plain_seconds, trial.proving_seconds, trial.megabytes)),
            *map(cell, (trial.checking_seconds, trial.ratio)),
        ]
        for trial in trials
    ]
    ratios = [trial.ratio for trial in trials if trial.ratio is not None]
    summary = f"Verified: {len(ratios)} of the {len(trials)} that a plain run closes."
    if ratios:
        summary += f" Checking takes a median of {median(ratios):.2f} times the run with --proof."
    return f"{table(header, rows, 2)}\n\n{summary}"
