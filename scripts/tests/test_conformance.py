"""The conformance runner takes no unproved answer for a proved one."""

import unittest

from scripts.conformance import answer, is_verified

TWO_SOLUTIONS = "_objective = 4;\n----------\n_objective = -3;\n----------\n"


class AnswerTest(unittest.TestCase):
    def test_a_complete_search_gives_a_count_or_the_last_objective(self) -> None:
        output = TWO_SOLUTIONS + "==========\n"
        self.assertEqual(answer(output, "solutions 5"), "solutions 2")
        self.assertEqual(answer(output, "optimum 4"), "optimum -3")

    def test_an_incomplete_search_only_gives_a_solution(self) -> None:
        self.assertEqual(answer(TWO_SOLUTIONS, "a-solution"), "a-solution")
        for expect in ("solutions 2", "optimum -3"):
            self.assertNotEqual(answer(TWO_SOLUTIONS, expect), expect)

    def test_unsatisfiable_is_not_unknown(self) -> None:
        self.assertEqual(answer("=====UNSATISFIABLE=====\n", "a-solution"), "solutions 0")
        self.assertNotEqual(answer("=====UNKNOWN=====\n", "solutions 0"), "solutions 0")

    def test_a_float_optimum_is_met_within_the_gap(self) -> None:
        output = "_objective = -2.0000001e+3;\n----------\n==========\n"
        self.assertEqual(answer(output, "optimum -2000.0"), "optimum -2000.0")
        self.assertNotEqual(answer(output, "optimum -2000.1"), "optimum -2000.1")

    def test_a_certificate_has_to_confirm_the_rows_own_answer(self) -> None:
        output = "s VERIFIED BOUNDS -3 <= obj <= -3\n"
        self.assertTrue(is_verified(output, "optimum 3"))
        self.assertFalse(is_verified(output, "optimum 2") or is_verified(output, "solutions 0"))
        self.assertFalse(is_verified("Warning: assumed\n" + output, "optimum 3"))
