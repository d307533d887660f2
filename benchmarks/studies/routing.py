"""Routing with time windows so tight that a first solution is hard to find."""

from functools import partial
from math import dist
from random import Random

from benchmarks.studies.study import Contender, Data, Group, Study

_SIDE, _SERVICE = 100, 10


def time_windows(customers: int, vehicles: int, width: int, rng: Random) -> Data:
    """Each window lies around the arrival of a hidden route, which mostly goes to a near place."""
    places = [(rng.uniform(0, _SIDE), rng.uniform(0, _SIDE)) for _ in range(customers + 1)]
    travel = [[round(dist(a, b)) + _SERVICE for b in places] for a in places]
    at, clock = [customers] * vehicles, [0] * vehicles
    opens, left = [0] * customers, list(range(customers))
    while left:
        vehicle = clock.index(min(clock))
        left.sort(key=travel[at[vehicle]].__getitem__)
        customer = left.pop(rng.randrange(min(3, len(left))))
        clock[vehicle] += travel[at[vehicle]][customer]
        at[vehicle] = customer
        opens[customer] = max(0, clock[vehicle] - rng.randint(0, width))
    return {"vehicles": vehicles, "travel": travel, "opens": opens, "width": width}


STUDIES = (
    Study(
        "time-windows",
        "time_windows.mzn",
        [
            Group(
                f"{size[0]} customers, {size[1]} vehicles, width {size[2]}",
                partial(time_windows, *size),
                2,
            )
            for size in ((60, 1, 200), (50, 5, 40), (100, 10, 30), (100, 5, 100))
        ],
        (Contender("lazuli"), Contender("chuffed", peer="chuffed")),
    ),
)
