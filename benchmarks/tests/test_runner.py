"""Runs against a script that stands in for MiniZinc."""

import os
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from unittest import TestCase, mock

from benchmarks import procfs
from benchmarks.instances import ListedInstance
from benchmarks.results import Result, Settings, Status
from benchmarks.runner import run_one
from benchmarks.solvers import Solver
from benchmarks.tests.examples import OPEN_MIN


def run_script(body: str, time_limit: float) -> Result:
    with TemporaryDirectory() as folder:
        script = Path(folder, "minizinc")
        script.write_text(f"#!{sys.executable} -u\nimport subprocess, sys, time\n{body}\n")
        script.chmod(0o755)
        with mock.patch.dict(os.environ, PATH=f"{folder}:{os.environ['PATH']}"):
            listed = ListedInstance(OPEN_MIN, "quick", ())
            return run_one(listed, Solver("a", "a", ()), Settings(time_limit), Event())


class RunnerTest(TestCase):
    def test_an_overrun_loses_its_late_solution_and_its_processes(self) -> None:
        found = run_script(
            "solver = subprocess.Popen(['sleep', '30'], process_group=0)\n"
            "print(f'_objective = {solver.pid};\\n----------')\n"
            "time.sleep(1.6)\n"
            "print('_objective = 0;\\n----------\\n==========')\n"
            "solver.wait()",
            time_limit=1,
        )
        self.assertEqual((found.status, found.solutions), (Status.SOLUTION, 1))
        self.assertEqual((found.killed, found.error), (True, None))
        solver_pid = found.objective
        assert solver_pid is not None
        time.sleep(0.2)
        self.assertEqual(procfs.command_line(solver_pid), b"")

    def test_memory_is_the_solvers_and_not_the_compilers(self) -> None:
        found = run_script("model = b'x' * 50_000_000\nsubprocess.run(['sleep', '0.3'])", 10)
        self.assertTrue(0 < (found.peak_bytes or 0) < 25_000_000, found.peak_bytes)

    def test_a_failure_keeps_its_message(self) -> None:
        found = run_script("sys.exit('Error: no such constraint')", 10)
        self.assertEqual((found.status, found.error), (Status.UNKNOWN, "Error: no such constraint"))
