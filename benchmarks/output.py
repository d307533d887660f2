"""Reads the output of MiniZinc or a FlatZinc solver as it arrives, in constant memory."""

import re
from collections.abc import Sequence
from dataclasses import replace

from benchmarks.instances import NUMBER, parse_number
from benchmarks.results import FirstSolution, Status

CLOCK_RESOLUTION = 0.001
"""Solvers round their times, so a shorter one counts as this in a ratio."""

# Starting with a literal lets the regex engine skip over the bulk of a solution.
_MARKER = re.compile(
    rb"\n(?:(?P<separator>-{10})"
    rb"|(?P<verdict>={5}\w*={5})"
    rb"|_objective = (?P<objective>" + NUMBER.encode() + rb");"
    rb"|%%%mzn-stat: objectiveBound=(?P<bound>" + NUMBER.encode() + rb")"
    rb"|%%%mzn-stat: rounds=(?P<rounds>\d+)"
    rb"|%%%mzn-stat: (?P<clock>init|solve|bridge)Time="
    rb"(?P<time>\d+(?:\.\d*)?(?:[eE][-+]?\d+)?))(?=\n)"
)
_LONGER_THAN_ANY_MARKER = 128
_COMPLAINT = re.compile(r"^(?!warning).*(error|panicked|assert|exception|failed)", re.IGNORECASE)


class OutputParser:
    def __init__(self, checkpoints: Sequence[float] = ()) -> None:
        self.objective_at: dict[float, float | None] = dict.fromkeys(checkpoints)
        self.solutions = 0
        self.objective: float | None = None
        self.bound: float | None = None
        self.last_solution_seconds: float | None = None
        self.verdict_seconds: float | None = None
        self.rounds = 0
        self.reported_error = False
        self._first: FirstSolution | None = None
        self._times: dict[bytes, float] = {}
        self._verdict: Status | None = None
        self._pending_objective: float | None = None
        self._unfinished_line = b"\n"

    @property
    def status(self) -> Status:
        return self._verdict or (Status.SOLUTION if self.solutions else Status.UNKNOWN)

    @property
    def awaits_bridge(self) -> bool:
        return b"bridge" not in self._times

    @property
    def load_seconds(self) -> float | None:
        return self.less_bridge(self._times[b"init"]) if b"init" in self._times else None

    @property
    def solving_seconds(self) -> float | None:
        """The solver's own account of its loading and search."""
        search = self._times.get(b"solve")
        return None if search is None else (self.load_seconds or 0) + search

    @property
    def first_solution(self) -> FirstSolution | None:
        first = self._first
        if first is None or first.solving_seconds is None:
            return first
        # The time of loading may come only with the last statistics.
        return replace(first, solving_seconds=(self.load_seconds or 0) + first.solving_seconds)

    def less_bridge(self, seconds: float) -> float:
        """Takes off what a bridge spent before it called its solver."""
        return max(0.0, seconds - self._times.get(b"bridge", 0))

    def feed(self, chunk: bytes, seconds: float) -> None:
        """Takes the next piece of output, cut anywhere, and the time at which it arrived."""
        text = self._unfinished_line + chunk
        for marker in _MARKER.finditer(text):
            if marker["separator"]:
                self._count_solution(self.less_bridge(seconds))
            elif marker["objective"]:
                self._pending_objective = parse_number(marker["objective"].decode())
            elif marker["bound"]:
                self.bound = parse_number(marker["bound"].decode())
            elif marker["rounds"]:
                self.rounds = int(marker["rounds"])
            elif marker["clock"]:
                self._times[marker["clock"]] = float(marker["time"])
            else:
                self._read_verdict(marker["verdict"].strip(b"="), seconds)
        line_start = text.rfind(b"\n")
        self._unfinished_line = text[line_start : line_start + _LONGER_THAN_ANY_MARKER]

    def _count_solution(self, seconds: float) -> None:
        self.solutions += 1
        self.objective, self._pending_objective = self._pending_objective, None
        self.last_solution_seconds = seconds
        if self._first is None:
            self._first = FirstSolution(seconds, self.objective, self._times.get(b"solve"))
        for checkpoint in self.objective_at:
            if seconds <= checkpoint:
                self.objective_at[checkpoint] = self.objective

    def _read_verdict(self, word: bytes, seconds: float) -> None:
        match word:
            case b"" if self.solutions:
                self._verdict = Status.OPTIMAL
            case b"UNSATISFIABLE":
                self._verdict = Status.UNSATISFIABLE
            case b"UNBOUNDED":
                self._verdict = Status.UNBOUNDED
            case _:
                self.reported_error |= word == b"ERROR"
                return
        self.verdict_seconds = self.less_bridge(seconds)


def error_message(stderr: str, exit_code: int) -> str:
    """The first line of the message that explains a failure, past any warnings."""
    lines = [line.strip() for line in stderr.splitlines() if line.strip()]
    for index, line in enumerate(lines):
        if _COMPLAINT.match(line):
            # A Rust panic has its place on one line and its cause on the next.
            return " ".join(lines[index : index + 2]) if line.endswith(":") else line
    ending = f"signal {-exit_code}" if exit_code < 0 else f"exit code {exit_code}"
    fallback = f"failed without a message ({ending})"
    return next((line for line in lines if not line.lower().startswith("warning")), fallback)
