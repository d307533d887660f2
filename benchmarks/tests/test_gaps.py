"""The command `gaps`, from its lists to its tables."""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from unittest import TestCase

from benchmarks.errors import UsageError
from benchmarks.gaps import build_gap_report, mean_gap
from benchmarks.instances import Goal, Instance, ListedInstance, Proven
from benchmarks.output import OutputParser
from benchmarks.records import RESTATED, narrow, read_records, restate
from benchmarks.results import FirstSolution, Result, Settings, Status, from_json, to_json
from benchmarks.runner import plan
from benchmarks.solvers import Solver
from benchmarks.specialists import Specialists
from benchmarks.tests.examples import OPEN_MAX, OPEN_MIN, PROVEN_MIN, result

SETTINGS = Settings(30, checkpoints=(1, 5))
HEADER = "class\tinstance\tmodel\tdata\tbest_known\tproven\n"
ROWS = (
    "qap\tsmall\tqap.mzn\tsmall.dzn\t10\toptimal\n"
    "tsp\tsmall\ttsp.mzn\ttour.dzn\t2.5\tno\n"
    "lots\tyear\tlots.mzn\tyear.json\t\tno\n"
)


def run(instance: Instance, *objectives: int | None) -> Result:
    """A run with these objectives at 1, 5 and 30 s."""
    *early, last = objectives
    found = result(instance, "unknown" if last is None else "solution", last)
    return replace(found, settings=SETTINGS, checkpoint_objectives=tuple(early))


def read(*texts: str) -> list[ListedInstance]:
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.tsv") for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return read_records(paths)


def lines(*results: Result) -> list[str]:
    return [" ".join(line.split()) for line in build_gap_report(results).text.splitlines()]


class CheckpointTest(TestCase):
    def test_a_checkpoint_has_the_last_solution_before_it(self) -> None:
        parser = OutputParser((1, 2, 5))
        for seconds, objective in ((1.5, 9), (2, 8), (3, 7), (6, 6)):
            parser.feed(b"_objective = %d;\n----------\n" % objective, seconds)
        self.assertEqual(parser.objective_at, {1: None, 2: 8, 5: 7})
        self.assertEqual(parser.first_solution, FirstSolution(1.5, 9, None))

    def test_the_first_solutions_own_time_includes_loading(self) -> None:
        parser = OutputParser()
        parser.feed(b"%%%mzn-stat: solveTime=0.5\n_objective = 9;\n----------\n", 2)
        parser.feed(b"%%%mzn-stat: initTime=0.25\n%%%mzn-stat: solveTime=7\n", 9)
        self.assertEqual(parser.first_solution, FirstSolution(2, 9, 0.75))

    def test_checkpoints_are_saved(self) -> None:
        saved = replace(run(OPEN_MIN, None, 120, 110), first_solution=FirstSolution(2, 150, 1))
        self.assertEqual(from_json(to_json(saved)), saved)

    def test_results_without_checkpoints_load(self) -> None:
        old = result(OPEN_MIN, "solution", 110)
        fields = json.loads(to_json(old))
        del fields["first_solution"], fields["checkpoint_objectives"]
        del fields["settings"]["checkpoints"], fields["settings"]["is_restated"]
        self.assertEqual(from_json(json.dumps(fields)), old)
        self.assertIn("open a 1 10.00%", lines(old))


class GapReportTest(TestCase):
    def test_a_row(self) -> None:
        found = replace(
            run(OPEN_MIN, None, 120, 95), first_solution=FirstSolution(2, 150, 1.5), bound=40
        )
        self.assertIn(
            "open/min a solution 2.00 1.50 150 none 20.00% -5.00% 95 100 40", lines(found)
        )

    def test_no_solution_counts_as_all(self) -> None:
        other = replace(OPEN_MIN, name="other")
        text = lines(run(OPEN_MIN, None, 120, 90), run(other, None, None, None))
        self.assertIn("open a 2 100.00% 60.00% 45.00%", text)

    def test_a_worse_objective_has_a_positive_gap_below_zero_too(self) -> None:
        found = run(replace(OPEN_MIN, best_known=-100), None, None, -50)
        self.assertEqual(mean_gap([found], 30), 0.5)

    def test_without_a_record_there_are_objectives_and_no_mean(self) -> None:
        for best, shown in ((None, "-"), (0, "0")):
            instance = replace(OPEN_MIN, name="new", best_known=best)
            text = lines(run(instance, None, 8, 7), run(OPEN_MIN, 100, 100, 100))
            self.assertIn(f"open/new a solution - - - none 8 7 7 {shown} -", text)
            self.assertIn("open a 1 0.00% 0.00% 0.00%", text)

    def test_beating_a_proven_optimum_is_wrong(self) -> None:
        found = run(PROVEN_MIN, 110, 100, 99)
        report = build_gap_report([found])
        self.assertTrue(report.has_contradictions)
        self.assertIn("solution WRONG", report.text)
        self.assertEqual(mean_gap([found], 30), 1)

    def test_a_final_objective_says_nothing_of_earlier_times(self) -> None:
        peer = replace(run(OPEN_MIN, 101), solver="peer")
        self.assertIn("open peer 1 - - 1.00%", lines(run(OPEN_MIN, 130, 120, 110), peer))

    def test_maximisation_is_refused(self) -> None:
        with self.assertRaisesRegex(UsageError, "open/max"):
            build_gap_report([result(OPEN_MAX, "solution", 90)])


class RecordsTest(TestCase):
    def test_rows_are_minimised(self) -> None:
        listed = read(HEADER + ROWS)
        self.assertEqual(
            listed[0].instance, Instance("qap", "small", Goal.MINIMIZE, 10, Proven.OPTIMAL)
        )
        self.assertEqual([entry.instance.best_known for entry in listed], [10, 2.5, None])

    def test_bad_lists(self) -> None:
        for texts, message in (
            ([HEADER], "no instance"),
            (["instance\n"], "missing columns: class"),
            ([HEADER + ROWS, HEADER + ROWS], "qap/small is listed twice"),
            ([HEADER + "qap\tx\t\tx.dzn\t1\tno\n"], ":2: no model"),
        ):
            with self.assertRaisesRegex(UsageError, message):
                read(*texts)

    def test_narrowing(self) -> None:
        listed = read(HEADER + ROWS)
        self.assertEqual(narrow(listed, []), listed)
        self.assertEqual(narrow(listed, ["small"]), listed[:2])
        self.assertEqual(narrow(listed, ["lots", "tsp/small"]), listed[1:])
        with self.assertRaisesRegex(UsageError, "large"):
            narrow(listed, ["qap", "large"])

    def test_restating_keeps_the_data_and_drops_other_classes(self) -> None:
        qap, tsp, lots = read(HEADER + ROWS)
        self.assertEqual(
            [(entry.instance.problem, entry.files) for entry in restate([qap, lots])],
            [("qap-booleans", (RESTATED / "qap" / "booleans.mzn", qap.files[1]))],
        )
        self.assertEqual(len(restate([tsp])), len(list((RESTATED / "tsp").iterdir())))
        with self.assertRaises(UsageError):
            restate([lots])


class SpecialistsTest(TestCase):
    def run_script(self, body: str) -> tuple[Status, float | None, str | None]:
        with TemporaryDirectory() as folder:
            script = Path(folder, "peer")
            script.write_text(f"#!/bin/sh\n{body}\n")
            with self.assertRaises(UsageError):
                Specialists.at(script)
            script.chmod(0o755)
            listed = ListedInstance(OPEN_MIN, "full", (Path("m.mzn"), Path("d.dzn")))
            found = Specialists.at(script).run(listed, SETTINGS, Event())
        return found.status, found.objective, found.error

    def test_answers(self) -> None:
        for body, expected in (
            ('test "$*" = "open d.dzn 30" && echo 120', (Status.SOLUTION, 120, None)),
            ("echo none", (Status.UNKNOWN, None, None)),
            ("echo so", (Status.UNKNOWN, None, "expected an objective or `none`, got 'so'")),
            ("printf 'Traceback\\nNo module\\n' >&2; exit 1", (Status.UNKNOWN, None, "No module")),
        ):
            self.assertEqual(self.run_script(body), expected)

    def test_it_runs_only_its_classes(self) -> None:
        qap, tsp, _ = read(HEADER + ROWS)
        solver, peer = Solver("a", "a", ()), Specialists(Path("peer"))
        self.assertEqual(
            plan([qap, tsp], [solver, peer]), [(qap, solver), (tsp, solver), (tsp, peer)]
        )
