import unittest

from benchmarks.errors import UsageError
from benchmarks.solvers import Solver, parse_solvers


class SolversTest(unittest.TestCase):
    def test_library_patterns_are_kept_from_the_flags(self) -> None:
        solvers = parse_solvers(["plain=./build -f --without=fzn_table*"])
        self.assertEqual(solvers, [Solver("plain", "./build", ("-f",), ("fzn_table*",))])

    def test_only_a_build_has_a_library_to_take_files_from(self) -> None:
        with self.assertRaisesRegex(UsageError, "needs a build"):
            parse_solvers(["chuffed --without=fzn_table*"])
