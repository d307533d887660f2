"""The two problems of Chu et al., *Symmetries and Lazy Clause Generation*, at larger sizes."""

from functools import partial
from itertools import combinations_with_replacement
from random import Random

from benchmarks.studies.study import Contender, Data, Group, Study, columns

_PLAIN, _STATIC = {"is_static": False}, {"is_static": True}
_CONTENDERS = (
    Contender("1uip", data=_PLAIN),
    Contender("choice", ("--sbds", "choice"), data=_PLAIN),
    Contender("off", ("--sbds", "off"), data=_PLAIN),
    Contender("static", ("--sbds", "off"), data=_STATIC),
    Contender("chuffed static", peer="chuffed", data=_STATIC),
)


def group_sizes(total: int, rng: Random) -> list[int]:
    sizes: list[int] = []
    while sum(sizes) < total:
        sizes.append(min(rng.randint(1, 8), total - sum(sizes)))
    return sizes


def concert_halls(offers: int, rng: Random) -> Data:
    """Eight halls, and groups of identical offers, the best paid by the day first."""
    groups = []
    for size in group_sizes(offers, rng):
        first, last = sorted(rng.sample(range(1, 51), 2))
        groups.append((rng.randint(10, 100), first, last, size))
    rows = [group[:3] for group in sorted(groups, reverse=True) for _ in range(group[3])]
    return {
        "halls": 8,
        "price": [rate * (last - first + 1) for rate, first, last in rows],
        **columns([row[1:] for row in rows], "first_day", "last_day"),
    }


def colouring(vertices: int, rng: Random) -> Data:
    """Each group is a clique, and each two are joined, with a probability of one half."""
    sizes = group_sizes(vertices, rng)
    pairs = combinations_with_replacement(range(1, len(sizes) + 1), 2)
    return {
        "colours": vertices // 2,
        "group": [group for group, size in enumerate(sizes, 1) for _ in range(size)],
        **columns([pair for pair in pairs if rng.random() < 0.5], "from", "to"),
    }


_PROBLEMS = {
    "concert_halls": [
        Group(f"{size} offers", partial(concert_halls, size), 3) for size in (40, 60, 80)
    ],
    "colouring": [
        Group(f"{size} vertices", partial(colouring, size), 3) for size in (110, 135, 160)
    ],
}

STUDIES = tuple(
    Study(model.replace("_", "-") + suffix, f"{model}.mzn", groups, _CONTENDERS, is_free)
    for model, groups in _PROBLEMS.items()
    for suffix, is_free in (("", False), ("-free", True))
)
