"""The installed copy, its archive, and the Challenge's set-up. Run by `scripts/test-installed`."""

import os
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

PROJECT = Path(__file__).parents[2]
BINARY = os.environ["LAZULI_BINARY"]
BAKERY = ("examples/bakery.mzn", "examples/bakery.dzn")
OFFICIAL = ("minizinc", "-i", "--output-mode", "dzn", "--output-objective")


def run(*command, **environment):
    return subprocess.run(
        command,
        cwd=PROJECT,
        env={**os.environ, **{name: str(value) for name, value in environment.items()}},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


class DistributionTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(TemporaryDirectory(prefix="dépôt ")))

    def test_the_upgrade_has_left_exactly_this_library(self):
        registered = Path.home() / ".minizinc/solvers/lazuli-mznlib"
        self.assertEqual(files(registered), files(PROJECT / "mznlib"))

    def test_unregistering_takes_the_solver_off_the_list(self):
        for flag, is_listed in (("--register", True), ("--unregister", False)):
            run(BINARY, flag, HOME=self.folder)
            self.assertEqual("Lazuli" in run("minizinc", "--solvers", HOME=self.folder), is_listed)
        self.assertEqual(files(self.folder), set())

    def test_the_archive_works_wherever_it_is_moved(self):
        archive = run("scripts/package", self.folder, BINARY).strip()
        run("tar", "-C", self.folder, "-xzf", archive)
        root = Path(archive.removesuffix(".tar.gz")).rename(self.folder / "moved here")
        solvers = root / "share/minizinc/solvers"
        environment = {"HOME": self.folder, "MZN_SOLVER_PATH": solvers}
        output = run("minizinc", "--solver", "lazuli", "examples/cutset.mzn", **environment)
        self.assertIn("take out 2", output)
        self.assertIn("moved here/bin/fzn-lazuli", run("minizinc", "--solvers-json", **environment))

    def test_the_three_official_command_lines_run_the_default_solver(self):
        run("scripts/challenge/make-default", BINARY, self.folder / "opt", HOME=self.folder)
        for flags in ((), ("-f",), ("-p", "4")):
            output = run(*OFFICIAL, *flags, *BAKERY, HOME=self.folder, MEMORY_LIMIT=16384)
            self.assertTrue(output.endswith("_objective = 36;\n----------\n==========\n"), output)
        self.assertIn("nogoodsMapped", run(*OFFICIAL, "-s", *BAKERY, HOME=self.folder))
