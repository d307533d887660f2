"""Measures how a build's time and memory grow with the size of its input."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.output import OutputParser, error_message
from benchmarks.process import supervise
from benchmarks.tables import megabytes, number, table

_UPPER_BOUND = 10**9
_EXIT_SECONDS = 2.0


@dataclass(frozen=True)
class Measurement:
    variables: int
    file_bytes: int
    load_seconds: float | None
    total_seconds: float
    peak_bytes: int | None
    failure: str | None


def write_chain(path: Path, variables: int) -> None:
    """Writes x1 < x2 < ... in the form that MiniZinc compiles it to."""
    with path.open("w", encoding="ascii") as file:
        file.write("array [1..2] of int: difference = [1,-1];\n")
        for index in range(1, variables + 1):
            annotation = " :: output_var" if index in (1, variables) else ""
            file.write(f"var 0..{_UPPER_BOUND}: x{index}{annotation};\n")
        for index in range(1, variables):
            file.write(f"constraint int_lin_le(difference,[x{index},x{index + 1}],-1);\n")
        file.write("solve satisfy;\n")


def measure(binary: Path, variables: int, time_limit: float, folder: Path) -> Measurement:
    model = folder / "chain.fzn"
    write_chain(model, variables)
    output = OutputParser()
    command = [str(binary), "-s", "-t", str(round(time_limit * 1000)), str(model)]
    outcome = supervise(command, time_limit + _EXIT_SECONDS, output.feed)
    failure = None
    if outcome.killed:
        failure = "killed after overrunning the time limit"
    elif outcome.exit_code != 0:
        failure = error_message(outcome.stderr, outcome.exit_code)
    elif not output.solutions:
        failure = f"no solution ({output.status})"
    return Measurement(
        variables=variables,
        file_bytes=model.stat().st_size,
        load_seconds=output.load_seconds,
        total_seconds=outcome.seconds,
        peak_bytes=outcome.own_peak_bytes,
        failure=failure,
    )


def scaling_table(measurements: Sequence[Measurement]) -> str:
    """A row for each size, and between two rows the ratios of their figures."""
    rows = []
    for index, measured in enumerate(measurements):
        if index:
            steps = zip(_figures(measurements[index - 1]), _figures(measured), strict=True)
            rows.append([f"x{new / old:.1f}" if old and new else "-" for old, new in steps])
        rows.append(
            [
                f"{measured.variables:,}",
                megabytes(measured.file_bytes),
                number(measured.load_seconds, ".3f"),
                number(measured.total_seconds, ".3f"),
                megabytes(measured.peak_bytes),
            ]
        )
    header = ["variables", "file MB", "load s", "total s", "peak MB"]
    failures = [f"FAILED at {it.variables:,}: {it.failure}" for it in measurements if it.failure]
    return "\n".join([table(header, rows, text_columns=0), *failures])


def _figures(measured: Measurement) -> tuple[float | None, ...]:
    return (
        measured.variables,
        measured.file_bytes,
        measured.load_seconds,
        measured.total_seconds,
        measured.peak_bytes,
    )
