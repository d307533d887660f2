from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import TestCase

from benchmarks.errors import UsageError
from benchmarks.instances import Instance
from benchmarks.official import official_section, read_official
from benchmarks.results import Result
from benchmarks.tests.examples import OPEN_MIN, PROVEN_MAX, PROVEN_MIN, UNSATISFIABLE, result

HEADER = "suite problem instance model data goal best_known proven"
ROWS = [
    f"{HEADER} peer_status peer_seconds peer_objective",
    "quick proven min m d min 100 optimal SC 900 100",
    "quick proven max m d max 100 optimal ERR 1200 ",
    "quick open min m d min 100 no S 1200 101",
    "quick puzzle unsat m d sat  unsat C 1 ",
]


def read(rows: list[str], name: str = "peer") -> dict[Instance, Result]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "instances.tsv")
        path.write_text("\n".join(rows).replace(" ", "\t"))
        return read_official(path, name)


class OfficialTest(TestCase):
    def test_equal_answers_are_a_draw_whatever_their_times(self) -> None:
        results = [
            result(PROVEN_MIN, "optimal", 100, seconds=1),
            result(PROVEN_MAX, "solution", 90),
            result(OPEN_MIN, "solution", 100),
            result(UNSATISFIABLE, "unknown"),
        ]
        text = official_section(results, read(ROWS))
        self.assertRegex(text, r"a +peer +62\.5% +2\.5 : 1\.5 +1 : 2 +1 : 1")

    def test_bad_columns_are_named(self) -> None:
        with self.assertRaisesRegex(UsageError, "missing columns: other_status"):
            read(ROWS, "other")
        with self.assertRaisesRegex(UsageError, ":2: unknown status or column 'XX'"):
            read([ROWS[0], ROWS[1].replace("SC", "XX")])
