import unittest
from xml.etree import ElementTree

from benchmarks.cactus import cactus
from benchmarks.tests.examples import OPEN_MIN, PROVEN_MAX, PROVEN_MIN, result


class CactusTest(unittest.TestCase):
    def test_each_valid_proof_is_one_step_up(self) -> None:
        results = [
            result(PROVEN_MIN, "optimal", 100, seconds=1, solver="a<b"),
            result(PROVEN_MAX, "optimal", 7, solver="a<b"),
            result(OPEN_MIN, "solution", 100, solver="a<b"),
        ]
        elements = list(ElementTree.fromstring(cactus(results)))
        self.assertEqual(elements[-1].text, "a<b: 1")
        self.assertEqual(elements[-2].get("d"), "M56 330H338.0V298.6H620")
