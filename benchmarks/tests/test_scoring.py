from unittest import TestCase

from benchmarks.results import Result
from benchmarks.scoring import Ratio, compare, points
from benchmarks.tests.examples import OPEN_MAX, OPEN_MIN, SATISFIABLE, UNSATISFIABLE, result


class PointsTest(TestCase):
    def assert_points(self, first: Result, second: Result, expected: tuple[float, float]) -> None:
        self.assertEqual((points(first, second), points(second, first)), expected)

    def test_an_answer_beats_none(self) -> None:
        self.assert_points(result(OPEN_MIN, "solution", 500), result(OPEN_MIN, "unknown"), (1, 0))
        self.assert_points(result(UNSATISFIABLE, "unsat"), result(UNSATISFIABLE, "unknown"), (1, 0))

    def test_no_answers_take_nothing(self) -> None:
        self.assert_points(result(OPEN_MIN, "unknown"), result(OPEN_MIN, "unknown"), (0, 0))

    def test_a_proof_beats_the_same_objective_without_one(self) -> None:
        unproved = result(OPEN_MIN, "solution", 100, seconds=1)
        self.assert_points(result(OPEN_MIN, "optimal", 100), unproved, (1, 0))

    def test_the_better_objective_follows_the_goal(self) -> None:
        for instance, expected in ((OPEN_MIN, (1, 0)), (OPEN_MAX, (0, 1))):
            low, high = result(instance, "solution", 0), result(instance, "solution", 7)
            self.assert_points(low, high, expected)

    def test_equal_closed_answers_split_by_time(self) -> None:
        for answer in ((OPEN_MIN, "optimal", 100), (SATISFIABLE, "solution", None)):
            self.assert_points(result(*answer, seconds=1), result(*answer, seconds=3), (0.75, 0.25))

    def test_stopping_early_without_a_proof_gains_nothing(self) -> None:
        early = result(OPEN_MIN, "solution", 120, seconds=1, error="crash")
        self.assert_points(early, result(OPEN_MIN, "solution", 120), (0.5, 0.5))

    def test_a_wrong_answer_takes_nothing(self) -> None:
        wrong = result(OPEN_MIN, "optimal", 101)
        self.assert_points(wrong, result(OPEN_MIN, "solution", 500), (0, 1))
        self.assert_points(wrong, result(OPEN_MIN, "unknown"), (0, 0))


class ComparisonTest(TestCase):
    def test_the_share_is_of_the_points_taken(self) -> None:
        nothing = result(OPEN_MIN, "unknown")
        solved = result(OPEN_MIN, "solution", 100)
        pairs = [(solved, nothing), (solved, solved), (nothing, nothing)]
        self.assertEqual(compare(pairs).share, 0.75)
        self.assertIsNone(compare([(nothing, nothing)]).share)

    def test_ratios_are_geometric_means_over_comparable_runs(self) -> None:
        rival = result(OPEN_MIN, "optimal", 100, seconds=1, peak_bytes=10)
        own = [
            result(OPEN_MIN, "optimal", 100, seconds=2),
            result(OPEN_MIN, "optimal", 100, seconds=8),
            result(OPEN_MIN, "solution", 100, peak_bytes=10),
            result(OPEN_MIN, "unknown", peak_bytes=1, error="crash"),
        ]
        comparison = compare([(each, rival) for each in own])
        self.assertAlmostEqual(comparison.time.geometric_mean or 0, 4)
        self.assertEqual(comparison.time.instances, 2)
        self.assertEqual(comparison.memory, Ratio(1, 1))

    def test_bounds_are_compared_where_neither_closes(self) -> None:
        for instance, loose, tight in ((OPEN_MIN, 10, 20), (OPEN_MAX, 200, 190)):
            rival = result(instance, "unknown", bound=loose)
            own = [
                result(instance, "unknown", bound=tight),
                result(instance, "unknown", bound=loose),
                result(instance, "unknown"),
                result(instance, "optimal", 100, bound=100),
            ]
            comparison = compare([(each, rival) for each in own])
            self.assertEqual((comparison.tighter_bounds, comparison.looser_bounds), (1, 0))
