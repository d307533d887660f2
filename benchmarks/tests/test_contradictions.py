from unittest import TestCase

from benchmarks.contradictions import against_known, between_solvers
from benchmarks.tests.examples import (
    OPEN_MAX,
    OPEN_MIN,
    PROVEN_MAX,
    PROVEN_MIN,
    SATISFIABLE,
    UNDECIDED,
    UNSATISFIABLE,
    result,
)


class KnownResultsTest(TestCase):
    def test_impossible_answers_are_flagged(self) -> None:
        for wrong in (
            result(PROVEN_MIN, "solution", 99),
            result(PROVEN_MAX, "optimal", 101),
            result(OPEN_MIN, "optimal", 101),
            result(OPEN_MAX, "optimal", 99),
            result(OPEN_MIN, "unsat"),
            result(SATISFIABLE, "unsat"),
            result(UNSATISFIABLE, "solution"),
            result(OPEN_MIN, "unbounded"),
            result(OPEN_MIN, "unknown", bound=101),
            result(OPEN_MAX, "solution", 90, bound=99),
        ):
            with self.subTest(wrong):
                self.assertIsNotNone(against_known(wrong))

    def test_possible_answers_pass(self) -> None:
        for possible in (
            result(PROVEN_MIN, "optimal", 100),
            result(PROVEN_MIN, "solution", 101),
            result(PROVEN_MAX, "solution", 99),
            result(OPEN_MIN, "optimal", 99),
            result(UNSATISFIABLE, "unsat"),
            result(UNSATISFIABLE, "unknown"),
            result(UNDECIDED, "unsat"),
            result(OPEN_MIN, "solution", 120, bound=100),
        ):
            with self.subTest(possible):
                self.assertIsNone(against_known(possible))


class BetweenSolversTest(TestCase):
    def test_a_solution_refutes_a_proof(self) -> None:
        for proof, witness in (
            (result(OPEN_MIN, "optimal", 99), result(OPEN_MIN, "solution", 98)),
            (result(OPEN_MAX, "optimal", 101), result(OPEN_MAX, "optimal", 102)),
            (result(UNDECIDED, "unsat"), result(UNDECIDED, "solution")),
        ):
            with self.subTest(proof):
                self.assertEqual(between_solvers([witness, proof]), [(proof, witness)])

    def test_worse_or_known_wrong_answers_refute_nothing(self) -> None:
        proof = result(PROVEN_MIN, "optimal", 100)
        others = [result(PROVEN_MIN, "solution", objective) for objective in (99, 100, 101)]
        self.assertEqual(between_solvers([proof, *others]), [])
