#!/usr/bin/env python3
"""Runs models with known answers through MiniZinc and Lazuli.

The table has the tab-separated columns `files` (relative to the table), `flags` and `expect`.
An expectation is `solutions N`, `optimum V` or `a-solution`. With --proofs, the rows
that end in an optimum or have no solution also need a certificate that `veripb` accepts.
"""

import argparse
import csv
import math
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

SOLUTION_END = "----------"
COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
FLOAT_GAP = 1e-6
REFUSAL = "no proof is possible: "


@dataclass(frozen=True)
class Row:
    files: str
    flags: str
    expect: str


def read_rows(table: Path) -> list[Row]:
    with table.open(encoding="utf-8-sig", newline="") as file:
        records = csv.DictReader(file, delimiter="\t")
        return [Row(record["files"], record["flags"], record["expect"]) for record in records]


def is_near(found: str, expected: str) -> bool:
    """An optimum that is written as a float has to be met only within the gap."""
    return "." in expected and math.isclose(
        float(found), float(expected), rel_tol=FLOAT_GAP, abs_tol=FLOAT_GAP
    )


def answer(output: str, expect: str) -> str:
    """What MiniZinc's output amounts to, in the words of the same kind of expectation."""
    lines = output.splitlines()
    count = lines.count(SOLUTION_END)
    if count > 0 and expect == "a-solution":
        return expect
    if COMPLETE not in lines and UNSATISFIABLE not in lines:
        return f"an incomplete search with {count} solutions"
    objectives = re.findall(r"^_objective = ([-+.e\d]+);", output, re.MULTILINE)
    if objectives and expect.startswith("optimum"):
        return (
            expect if is_near(objectives[-1], expect.split()[-1]) else f"optimum {objectives[-1]}"
        )
    return f"solutions {count}"


def is_verified(output: str, expect: str) -> bool:
    """Whether the checker's output confirms the row. It sees a maximum as a negated minimum."""
    if expect == "solutions 0":
        verdicts = ["UNSATISFIABLE", "BOUNDS INF <= obj <= INF"]
    else:
        optimum = int(expect.split()[-1])
        verdicts = [f"BOUNDS {value} <= obj <= {value}" for value in (optimum, -optimum)]
    is_confirmed = any(f"s VERIFIED {verdict}" in output.splitlines() for verdict in verdicts)
    return is_confirmed and "warning" not in output.lower()


@dataclass(frozen=True)
class Runner:
    minizinc: str
    configuration: Path
    folder: Path
    seconds: int

    def proof_failure(self, row: Row) -> str | None:
        """Why the row has no verified certificate, if it has none."""
        with tempfile.TemporaryDirectory() as folder:
            if failure := self.failure(row, "--proof", folder):
                return failure
            command = ["veripb", "model.opb", "proof.pbp"]
            run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        return None if is_verified(run.stdout, row.expect) else (run.stdout + run.stderr).strip()

    def failure(self, row: Row, *flags: str) -> str | None:
        """Why the row fails, if it does."""
        command = [self.minizinc, "--solver", str(self.configuration)]
        command += ["--time-limit", str(1000 * self.seconds)]
        # These models check their solution in their own output item.
        if row.expect != "a-solution":
            command += ["--output-mode", "dzn", "--output-objective"]
        command += [*flags, *row.flags.split(), *row.files.split()]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if run.returncode != 0 or "assertion failed" in run.stderr.lower():
            return f"exit code {run.returncode}: {run.stderr.strip()}"
        found = answer(run.stdout, row.expect)
        return None if found == row.expect else f"expected {row.expect}, found {found}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the path of expected.tsv")
    parser.add_argument("--binary", default="fzn-lazuli", help="the solver to test")
    parser.add_argument("--minizinc", default="minizinc", help="the MiniZinc to run it with")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="rows to run at once")
    parser.add_argument("--seconds", type=int, default=60, help="the time limit of a row")
    parser.add_argument("--proofs", action="store_true", help="check certificates instead")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    rows = read_rows(arguments.table)
    if arguments.proofs:
        rows = [row for row in rows if re.fullmatch(r"solutions 0|optimum -?\d+", row.expect)]
    failed = refused = 0
    with tempfile.TemporaryDirectory() as solvers, ThreadPoolExecutor(arguments.jobs) as pool:
        subprocess.run(
            [arguments.binary, "--register", solvers], stdout=subprocess.PIPE, check=True
        )
        configuration = Path(solvers) / "lazuli.msc"
        runner = Runner(
            arguments.minizinc, configuration, arguments.table.parent, arguments.seconds
        )
        check = runner.proof_failure if arguments.proofs else runner.failure
        for row, failure in zip(rows, pool.map(check, rows), strict=True):
            if failure is not None and REFUSAL in failure:
                refused += 1
                print(f"refused {row.files}: {failure.split(REFUSAL)[1].splitlines()[0]}")
            elif failure is not None:
                failed += 1
                print(f"FAILED {row.files} {row.flags}: {failure}", flush=True)
    refusals = f", {refused} refused" if refused else ""
    print(f"{len(rows) - failed - refused} passed, {failed} failed{refusals}")
    return 0 if rows and not failed else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"error: {error}")
