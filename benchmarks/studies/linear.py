"""Textbook integer programs, beside CBC.

Each family but the tours is sized so that CBC takes about a second, whatever Lazuli takes.
"""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from math import ceil, dist
from random import Random

from benchmarks.studies.study import Contender, Data, Group, Study

_Point = tuple[int, int]


def _numbers(rng: Random, count: int, least: int, most: int) -> list[int]:
    return [rng.randint(least, most) for _ in range(count)]


def _points(rng: Random, count: int) -> list[_Point]:
    return [(rng.randrange(1000), rng.randrange(1000)) for _ in range(count)]


def _distances(origins: Sequence[_Point], destinations: Sequence[_Point]) -> list[list[int]]:
    return [[round(dist(a, b)) for b in destinations] for a in origins]


def _shares(rng: Random, count: int, total: float) -> list[int]:
    """Uneven parts, which make at least `total`."""
    weights = _numbers(rng, count, 50, 150)
    return [ceil(total * weight / sum(weights)) for weight in weights]


def transport(plants: int, markets: int, rng: Random) -> Data:
    """Costs are distances, and there is a tenth more supply than demand."""
    demand = _numbers(rng, markets, 10, 100)
    return {
        "plants": plants,
        "markets": markets,
        "supply": _shares(rng, plants, 1.1 * sum(demand)),
        "demand": demand,
        "cost": _distances(_points(rng, plants), _points(rng, markets)),
    }


def set_cover(elements: int, sets: int, rng: Random) -> Data:
    """Each element is in a twentieth of the sets."""
    covering = [sorted(rng.sample(range(1, sets + 1), sets // 20)) for _ in range(elements)]
    return {"cost": _numbers(rng, sets, 1, 100), "covering": [{"set": it} for it in covering]}


def set_partitioning(elements: int, sets: int, rng: Random) -> Data:
    """Like crews' duties: each set is a chain of up to 6 flights, each with 4 onward connections.

    Any flight can also be had alone, so there is always a solution.
    """
    onward = [rng.sample(range(it + 1, it + 30), 4) for it in range(elements)]
    duties: set[tuple[int, ...]] = {(it,) for it in range(elements)}
    while len(duties) < sets:
        duty = [rng.randrange(elements)]
        for _ in range(rng.randint(1, 5)):
            duty.append(rng.choice(onward[duty[-1]]) % elements)
        duties.add(tuple(dict.fromkeys(duty)))
    members = sorted(duties)
    rng.shuffle(members)
    covering: list[list[int]] = [[] for _ in range(elements)]
    for number, each in enumerate(members, 1):
        for element in each:
            covering[element].append(number)
    cost = [300 + 100 * len(each) + rng.randint(0, 500) for each in members]
    return {"cost": cost, "covering": [{"set": it} for it in covering]}


def facility_location(facilities: int, customers: int, rng: Random) -> Data:
    """The facilities could serve three times the demand, and larger ones cost more to open."""
    demand = _numbers(rng, customers, 5, 35)
    capacity = _shares(rng, facilities, 3 * sum(demand))
    return {
        "facilities": facilities,
        "customers": customers,
        "opening_cost": [round(rng.uniform(60, 100) * size**0.5) for size in capacity],
        "capacity": capacity,
        "demand": demand,
        "cost": _distances(_points(rng, facilities), _points(rng, customers)),
    }


def multi_knapsack(items: int, resources: int, rng: Random) -> Data:
    """Half of the weight fits, and heavier items tend to be worth more."""
    weight = [_numbers(rng, items, 1, 1000) for _ in range(resources)]
    mean_weights = [sum(column) // resources for column in zip(*weight, strict=True)]
    return {
        "items": items,
        "resources": resources,
        "profit": [mean + rng.randint(1, 500) for mean in mean_weights],
        "capacity": [sum(row) // 2 for row in weight],
        "weight": weight,
    }


def lot_sizing(products: int, periods: int, rng: Random) -> Data:
    """The machine has half as much capacity again as the least that meets the demand in time."""
    demand = [_numbers(rng, periods, 0, 100) for _ in range(products)]
    due = accumulate(map(sum, zip(*demand, strict=True)))
    return {
        "products": products,
        "periods": periods,
        "capacity": ceil(1.5 * max(total / period for period, total in enumerate(due, 1))),
        "setup_cost": _numbers(rng, products, 200, 1000),
        "holding_cost": _numbers(rng, products, 1, 5),
        "demand": demand,
    }


def tsp(cities: int, rng: Random) -> Data:
    points = _points(rng, cities)
    return {"cities": cities, "distance": _distances(points, points)}


_FAMILIES = {
    "transport": partial(transport, 200, 450),
    "set-cover": partial(set_cover, 280, 1000),
    "facility-location": partial(facility_location, 18, 45),
    "multi-knapsack": partial(multi_knapsack, 80, 5),
    "lot-sizing": partial(lot_sizing, 5, 10),
    "tsp": partial(tsp, 50),
}
_GROUPS = [
    Group(name, generate, 3, model=f"{name.replace('-', '_')}.mzn")
    for name, generate in _FAMILIES.items()
]
_WIDE = {
    "multi_knapsack": [partial(multi_knapsack, 6_000, 10), partial(multi_knapsack, 10_000, 30)],
    "set_partitioning": [
        partial(set_partitioning, 30, 5_000),
        partial(set_partitioning, 40, 10_000),
        partial(set_partitioning, 100, 5_000),
    ],
}
_WIDE_GROUPS = [
    Group(f"{name} {it.args[0]} by {it.args[1]}", it, 1, model=f"{name}.mzn")
    for name, sizes in _WIDE.items()
    for it in sizes
]
_CONTENDERS = (Contender("cbc", peer="coin-bc"), Contender("lazuli"))

STUDIES = (
    Study("linear", None, _GROUPS, _CONTENDERS),
    Study("wide", None, _WIDE_GROUPS, _CONTENDERS),
    *(Study(group.label, None, [group], _CONTENDERS) for group in _GROUPS),
)
