"""Lazuli's own predicates against their decompositions."""

from functools import partial
from itertools import permutations, product
from random import Random

from benchmarks.studies.study import (
    PORTABLE,
    Contender,
    Data,
    Group,
    Study,
    columns,
    distinct_pairs,
)

_CONTENDERS = (
    Contender("native"),
    Contender("decomposed", ("-G", "std", *PORTABLE)),
    Contender("chuffed", PORTABLE, peer="chuffed"),
)


def subscription(constraints: int, has_exclusions: bool, rng: Random) -> Data:
    """The class ⟨45, 45, 4⟩ on a catalogue of 50 features, the last five of which aren't chosen."""
    hard: list[tuple[int, int]] = []
    for a, b in distinct_pairs(rng, 50, constraints):
        kinds = [[(a, b)], [(b, a)], [(a, b), (b, a)]]
        hard += rng.choice(kinds if has_exclusions else kinds[:2]) if b <= 45 else []
    soft = [rng.choice([(a, b), (b, a)]) for a, b in distinct_pairs(rng, 45, 45)]
    return {
        **columns(hard, "hard_before", "hard_after"),
        **columns(soft, "soft_before", "soft_after"),
        "weight": [rng.randint(1, 4) for _ in range(45)],
        "soft_weight": [rng.randint(1, 4) for _ in soft],
    }


def cutset(arcs: int, rng: Random) -> Data:
    hard = rng.sample(list(permutations(range(1, 51), 2)), arcs)
    return {
        **columns(hard, "hard_before", "hard_after"),
        **columns([], "soft_before", "soft_after"),
        "weight": [1] * 50,
        "soft_weight": [],
    }


def sparse_graph(vertices: int, edges: int, rng: Random) -> Data:
    """A random tree, and random edges on top."""
    pairs = {(rng.randrange(1, vertex), vertex) for vertex in range(2, vertices + 1)}
    while len(pairs) < edges:
        a, b = sorted(rng.sample(range(1, vertices + 1), 2))
        pairs.add((a, b))
    return {"n": vertices, **columns(rng.sample(sorted(pairs), edges), "from", "to")}


def priced_graph(vertices: int, rng: Random) -> Data:
    costs = [rng.randint(1, 100) for _ in range(2 * vertices)]
    return {**sparse_graph(vertices, len(costs), rng), "cost": costs, "trees": vertices // 4}


def short_staffed(tasks: int, mode: str, rng: Random) -> Data:
    """Periods of 8 time units, whose ideal capacities hold about 90% of the energy."""
    sizes = [(rng.randint(1, 8), rng.randint(1, 5)) for _ in range(tasks)]
    sizes.sort(key=lambda size: -size[0] * size[1])
    heights = round(0.9 * sum(duration * usage for duration, usage in sizes) / 8)
    ideal = [0] * max(2, round(heights / 8))
    for unit in range(heights):
        is_base = unit < 5 * len(ideal)
        ideal[unit % len(ideal) if is_base else rng.randrange(len(ideal))] += 1
    return {
        **columns(sizes, "duration", "usage"),
        "ideal": ideal,
        "capacity": max(ideal) + 4,
        "mode": {"e": mode},
    }


def with_uses(scale: float, is_disjoint: bool, tightness: int, rng: Random) -> Data:
    """A random binary problem of model B with two `uses`: class D if disjoint, and else class C.

    Every count of the paper's is multiplied by `scale`. `tightness` is in percent.
    """
    sizes = (5, 10, 30, 10, 60) if is_disjoint else (5, 10, 25, 10, 40)
    offering, using, _, values, constraints = (round(scale * size) for size in sizes)
    scope = offering + using
    variables = 2 * scope if is_disjoint else round(scale * sizes[2])
    order = rng.sample(range(1, variables + 1), variables)
    scopes = [order[:scope], order[-scope:]]
    scopes = [rng.sample(each, scope) for each in scopes]
    tuples = list(product(range(1, values + 1), repeat=2))
    allowed = round(len(tuples) * (100 - tightness) / 100)
    return {
        "variables": variables,
        "values": values,
        "offering": [each[:offering] for each in scopes],
        "using": [each[offering:] for each in scopes],
        **columns(distinct_pairs(rng, variables, constraints), "left", "right"),
        "allowed": [sorted(rng.sample(tuples, allowed)) for _ in range(constraints)],
    }


_CATALOGUES = (
    Group("<50,250,{<,>}>", partial(subscription, 250, False), 10, 10_143),
    Group("<50,500,{<,>,<>}>", partial(subscription, 500, True), 10, 428),
    Group("<50,750,{<,>}>", partial(subscription, 750, False), 10, 2_425),
)
_MODES = ("SUM_MAX", "SUM_SUM", "MAX_MAX", "MAX_SUM")
# By tightness from 30% on: the scales at which Chuffed takes about a second.
_USES_SCALES = {"C": (9, 9, 10, 6, 3.2, 3.2), "D": (9, 9, 6, 3.5, 2.1, 3.2)}

STUDIES = (
    Study("subscription", "soft_prec.mzn", _CATALOGUES, _CONTENDERS),
    Study(
        "forward-costs",
        "soft_prec.mzn",
        _CATALOGUES[:1],
        [
            Contender(cost, ("--forward-cost", cost))
            for cost in ("packing", "none", "fc1", "fc2", "fc3", "fc4")
        ],
    ),
    Study(
        "cutset",
        "soft_prec.mzn",
        [Group(f"{arcs} arcs", partial(cutset, arcs), 2) for arcs in range(100, 601, 100)],
        _CONTENDERS,
    ),
    Study(
        "most-trees",
        "most_trees.mzn",
        [
            Group(f"{size} vertices", partial(sparse_graph, size, size * 3 // 2), 2)
            for size in (100, 300, 1000)
        ],
        _CONTENDERS,
    ),
    Study(
        "cheapest-forest",
        "cheapest_forest.mzn",
        [Group(f"{size} vertices", partial(priced_graph, size), 3) for size in (20, 30, 40)],
        _CONTENDERS,
    ),
    Study(
        "soft-cumulative",
        "soft_cumulative.mzn",
        [
            Group(f"{mode}, {tasks} tasks", partial(short_staffed, tasks, mode), 1)
            for mode in _MODES
            for tasks in (15, 30, 45, 60)
        ],
        _CONTENDERS,
    ),
    Study(
        "uses",
        "uses.mzn",
        [
            Group(f"{name}, {tightness}%", partial(with_uses, scale, name == "D", tightness), 1)
            for name, scales in _USES_SCALES.items()
            for tightness, scale in zip(range(30, 81, 10), scales, strict=True)
        ],
        _CONTENDERS,
    ),
)
