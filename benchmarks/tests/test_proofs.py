from unittest import TestCase

from benchmarks.instances import Goal, Instance, Proven
from benchmarks.process import Outcome
from benchmarks.proofs import REFUSED, VERIFIED, Trial, proof_report, why_unverified, why_unwritten

INSTANCE = Instance("tour", "ten", Goal.MINIMIZE, 5, Proven.OPTIMAL)


def ended(exit_code: int = 0, *, killed: bool = False, stderr: str = "") -> Outcome:
    return Outcome(exit_code, 1.0, killed, stderr, None, None)


class ProofsTest(TestCase):
    def test_only_a_whole_verdict_counts_as_verified(self) -> None:
        self.assertIsNone(why_unverified(ended(), "s VERIFIED BOUNDS -5 <= obj <= -5\n"))
        self.assertIsNone(why_unverified(ended(), "s VERIFIED UNSATISFIABLE\n"))
        gap = "s VERIFIED BOUNDS 5 <= obj <= 55\n"
        self.assertEqual(why_unverified(ended(), gap), "only a bound")
        assumed = "Warning: an assumption\ns VERIFIED UNSATISFIABLE\n"
        self.assertEqual(why_unverified(ended(), assumed), REFUSED)
        self.assertEqual(why_unverified(ended(1), ""), REFUSED)

    def test_a_missing_proof_is_put_down_to_its_error_or_its_stage(self) -> None:
        self.assertEqual(why_unwritten(ended(1, stderr="error: floats\n")), "floats")
        late = ended(killed=True, stderr="proof: traced 9 conflicts\n")
        self.assertEqual(why_unwritten(late), "out of time in writing")

    def test_the_median_leaves_out_what_was_not_verified(self) -> None:
        trials = [Trial(INSTANCE, it, 1, 2, 3, 6) for it in (VERIFIED, "only a bound")]
        self.assertRegex(proof_report(trials), r"1 of the 2 .* median of 3\.00 times")
