from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest import TestCase

from benchmarks.generated.instances import job_shop, tight_windows, write_all
from benchmarks.records import read_records


class GeneratedTest(TestCase):
    def test_the_list_can_be_read(self) -> None:
        with TemporaryDirectory() as name:
            folder = Path(name)
            for problem in ("cvrp", "vrptw", "jobshop"):
                (folder / problem).mkdir()
                (folder / problem / "model.mzn").touch()
            listed = read_records([write_all(folder, folder / "out")])
        classes = {it.instance.problem for it in listed}
        self.assertEqual(classes, {"cvrp", "vrptw", "pickups", "jobshop"})

    def test_each_pickup_can_come_before_its_delivery(self) -> None:
        data = tight_windows(30, 3, 20, Random(1), paired=True)
        places = [it for order in data["orders"] for it in order]
        self.assertEqual(len(places), len(set(places)))
        self.assertTrue(all(data["ready"][a] < data["due"][b] for a, b in data["orders"]))

    def test_one_machine_has_all_the_load(self) -> None:
        shop = job_shop(5, 1, Random(0))
        self.assertEqual(shop.bound, sum(row[0] for row in shop.data["duration"]))
