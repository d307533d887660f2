"""Model RB as in Mouhoub and Sukpan, *Conditional and Composite Constraints with Preferences*."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import log
from random import Random

from benchmarks.studies.study import PORTABLE, Contender, Data, Group, Study, columns

_SIMPLE, _COMPOSITES, _MEMBERS = 140, 10, 5
_VALUES = round(_SIMPLE**0.8)
_DENSITY, _INITIAL, _ACTIVITY = 0.6, 0.8, 0.2
_LEVELS = range(10, 101, 10)

_FIRST_SIMPLE = _COMPOSITES * (1 + _MEMBERS) + 1
_NODES = [*range(1, _COMPOSITES + 1), *range(_FIRST_SIMPLE, _FIRST_SIMPLE + _SIMPLE)]
"""What constraints are drawn on. The composites' members are numbered in between."""


def _variables(node: int) -> Sequence[int]:
    first = _COMPOSITES + (node - 1) * _MEMBERS + 1
    return range(first, first + _MEMBERS) if node <= _COMPOSITES else [node]


def _values(node: int) -> Sequence[int]:
    return _variables(node) if node <= _COMPOSITES else range(1, _VALUES + 1)


def _table(tightness: float, rng: Random) -> list[list[int]]:
    levels = rng.choices(_LEVELS, k=_VALUES**2)
    for incompatible in rng.sample(range(len(levels)), round(tightness * len(levels))):
        levels[incompatible] = 0
    return [levels[start : start + _VALUES] for start in range(0, len(levels), _VALUES)]


def model_rb(tightness: float, rng: Random) -> Data:
    """A constraint on a composite variable is one on each of its members."""
    among_simple = round(_DENSITY * _SIMPLE * log(_SIMPLE))
    in_all = round(_DENSITY * len(_NODES) * log(len(_NODES)))
    scopes = [rng.sample(_NODES[_COMPOSITES:], 2) for _ in range(among_simple)]
    scopes += [rng.sample(_NODES, 2) for _ in range(in_all - among_simple)]
    pairs = [pair for a, b in scopes for pair in product(_variables(a), _variables(b))]
    initial = rng.sample(_NODES, round(_INITIAL * len(_NODES)))
    choices = [(node, value) for node in _NODES for value in _values(node)]
    rules = [
        (choice, target)
        for target in _NODES
        if target not in initial
        for choice in rng.sample(choices, round(_ACTIVITY * len(choices)))
    ]
    owners = _COMPOSITES * _MEMBERS + _SIMPLE
    return {
        "composites": _COMPOSITES,
        "members": _MEMBERS,
        "values": _VALUES,
        "choice_levels": [rng.choices(_LEVELS, k=_MEMBERS) for _ in range(_COMPOSITES)],
        "value_levels": [rng.choices(_LEVELS, k=_VALUES) for _ in range(owners)],
        "initial": initial,
        **columns([choice for choice, _ in rules], "source", "value"),
        "target": [target for _, target in rules],
        **columns(pairs, "left", "right"),
        "pair_levels": [_table(tightness, rng) for _ in pairs],
    }


STUDIES = (
    Study(
        "preferences",
        "preferences.mzn",
        [Group(f"tightness {it}", partial(model_rb, it), 2) for it in (0.1, 0.3, 0.5, 0.7, 0.8)],
        (Contender("native"), Contender("chuffed", PORTABLE, peer="chuffed")),
    ),
)
