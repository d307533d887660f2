import unittest

from benchmarks.studies import STUDIES
from benchmarks.studies.summary import disagreements, summary
from benchmarks.studies.trials import Trial, read_trial

STATISTICS = b"%%%mzn-stat: initTime=0.5\n%%%mzn-stat: solveTime=1\n%%%mzn-stat: failures=7\n"
SOLUTION = b"_objective = 3;\n----------\n"


class StudiesTest(unittest.TestCase):
    def test_an_instance_depends_on_its_group_and_number_alone(self) -> None:
        for study in STUDIES.values():
            group = study.groups[0]
            self.assertEqual(group.instance(0), group.instance(0))
            self.assertNotEqual(group.instance(0), group.instance(1))

    def test_an_open_instance_is_charged_the_limit(self) -> None:
        name = ("group", 0, "native")
        closed = read_trial(SOLUTION + b"==========\n" + STATISTICS, 10, name)
        self.assertEqual(closed, Trial(*name, 1.5, 7, "3", 3))
        self.assertEqual(read_trial(SOLUTION + STATISTICS, 10, name), Trial(*name, 10, 7, None, 3))

    def test_ratios_are_to_the_first_contender_and_different_proofs_are_flagged(self) -> None:
        study = STUDIES["forward-costs"]
        group = study.groups[0].label
        trials = [
            Trial(group, 0, contender.label, 2.0 + index, 10, "5" if index else "4")
            for index, contender in enumerate(study.contenders)
        ]
        self.assertRegex(summary(study, trials), r"none +1/1 +3.000 +1.5 +10 +1.0")
        self.assertEqual(len(disagreements(trials)), 1)
        self.assertEqual(disagreements(trials[1:]), [])
