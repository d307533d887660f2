"""The generators. Their data suit the usual models of the classes `cvrp`, `vrptw` and `jobshop`."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, dist
from pathlib import Path
from random import Random

_PICKUPS = Path(__file__).parent / "pickups.mzn"
_SERVICE = 10

Data = dict[str, int | list[int] | list[list[int]]]


@dataclass(frozen=True)
class Generated:
    problem: str
    name: str
    data: Data
    bound: int | None = None


def _places(customers: int, side: int, rng: Random) -> tuple[list[int], list[int]]:
    """The depot comes first, and lies in the middle."""
    x, y = ([side // 2, *(rng.randint(0, side) for _ in range(customers))] for _ in range(2))
    return x, y


def capacitated(customers: int, rng: Random) -> Data:
    """A vehicle takes about 20 customers, and the fleet has a tenth to spare."""
    (x, y), capacity = _places(customers, 1000, rng), 1000
    demand = [0, *(rng.randint(1, 100) for _ in range(customers))]
    fleet = {"n_vehicles": ceil(1.1 * sum(demand) / capacity), "capacity": capacity}
    return {"n_customers": customers, **fleet, "x": x, "y": y, "demand": demand}


def _hidden_routes(
    x: list[int], y: list[int], vehicles: int, rng: Random
) -> list[list[tuple[int, int]]]:
    """Each vehicle's customers with their times. It goes on to one of the three nearest."""
    routes, left = [[(0, 0)] for _ in range(vehicles)], list(range(1, len(x)))
    while left:
        route = min(routes, key=lambda it: it[-1][1])
        at, time = route[-1]
        ways = sorted((ceil(dist((x[at], y[at]), (x[it], y[it]))), it) for it in left)
        way, customer = rng.choice(ways[:3])
        route.append((customer, time + _SERVICE + way))
        left.remove(customer)
    return [route[1:] for route in routes]


def tight_windows(customers: int, vehicles: int, width: int, rng: Random, *, paired: bool) -> Data:
    """Each window lies around the arrival on a hidden route, and no vehicle is spare.

    If they are `paired`, what is picked up at one customer goes to a later one of its route.
    """
    x, y = _places(customers, 100, rng)
    routes = _hidden_routes(x, y, vehicles, rng)
    ready, demand = [0] * len(x), [0, *(rng.randint(1, 20) for _ in range(customers))]
    for customer, time in (visit for route in routes for visit in route):
        ready[customer] = max(0, time - rng.randint(0, width))
    due = [max(ready) + width + 100, *(it + width for it in ready[1:])]
    capacity = max(sum(demand[it] for it, _ in route) for route in routes)
    data: Data = {"n_customers": customers, "n_vehicles": vehicles, "capacity": capacity}
    data |= {"x": x, "y": y, "demand": demand, "ready": ready, "due": due}
    data["service"] = [0, *[_SERVICE] * customers]
    if paired:
        pairs = []
        for route in routes:
            left = [it for it, _ in route]
            while len(left) > 1:
                pairs.append([left.pop(0), left.pop(rng.randrange(min(4, len(left))))])
        data["orders"] = pairs
    return data


def job_shop(jobs: int, machines: int, rng: Random) -> Generated:
    """Drawn as in Taillard, *Benchmarks for Basic Scheduling Problems*."""
    machine = [rng.sample(range(1, machines + 1), machines) for _ in range(jobs)]
    duration = [[rng.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    loads = [0] * (machines + 1)
    for job in range(jobs):
        for step in range(machines):
            loads[machine[job][step]] += duration[job][step]
    data: Data = {"n_jobs": jobs, "n_machines": machines, "machine": machine, "duration": duration}
    return Generated("jobshop", f"{jobs}x{machines}", data, max(loads))


def _instances() -> Iterator[Generated]:
    yield Generated("cvrp", "uniform1000", capacitated(1000, Random(0)))
    for seed in range(12):
        vehicles, width = [(10, 30), (5, 100), (8, 10)][seed % 3]
        data = tight_windows(100, vehicles, width, Random(seed), paired=False)
        yield Generated("vrptw", f"tight{seed}", data)
    for seed, width in enumerate((60, 200, 600)):
        data = tight_windows(100, 10, width, Random(seed), paired=True)
        yield Generated("pickups", f"width{width}", data)
    yield job_shop(100, 20, Random(0))


def _literal(value: int | list[int] | list[list[int]]) -> str:
    """A list is by place, from the depot's 0 on. The rows of a matrix count from 1."""
    if isinstance(value, int):
        return str(value)
    if isinstance(value[0], int):
        return f"array1d(0..{len(value) - 1}, {json.dumps(value)})"
    return "[|" + "|".join(json.dumps(row)[1:-1] for row in value) + "|]"


def write_all(classics: Path, folder: Path) -> Path:
    """Returns the list. Where an instance has a bound, that stands in for its record."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = ["class\tinstance\tmodel\tdata\tbest_known\tproven"]
    for it in _instances():
        text = "".join(f"{name} = {_literal(value)};\n" for name, value in it.data.items())
        (folder / f"{it.name}.dzn").write_text(text, encoding="utf-8")
        model = _PICKUPS if it.problem == "pickups" else classics / it.problem / "model.mzn"
        rows.append(f"{it.problem}\t{it.name}\t{model}\t{it.name}.dzn\t{it.bound or ''}\tno")
    listing = folder / "instances.tsv"
    listing.write_text("\n".join(rows) + "\n", encoding="utf-8")
    return listing
