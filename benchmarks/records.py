"""Lists of minimisation instances by class, with the best objective on record for each."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.errors import UsageError
from benchmarks.instances import Goal, Instance, ListedInstance, Row, read_list

RESTATED = Path(__file__).parent / "restated"
_COLUMNS = ("class", "instance", "model", "data", "best_known", "proven")


def read_records(paths: Sequence[Path]) -> list[ListedInstance]:
    listed: dict[str, ListedInstance] = {}
    for path in paths:
        for entry in read_list(path, _COLUMNS, _complete):
            if listed.setdefault(entry.instance.title, entry) is not entry:
                raise UsageError(f"{path}: {entry.instance.title} is listed twice")
    if not listed:
        raise UsageError("no instance is listed")
    return list(listed.values())


def _complete(row: Row) -> Row:
    if not row["model"]:
        raise ValueError("no model")
    return row | {"problem": row["class"], "suite": "full", "goal": Goal.MINIMIZE}


def narrow(listed: Sequence[ListedInstance], names: Sequence[str]) -> list[ListedInstance]:
    """The instances that go by one of `names`, or all if there are none."""
    if unknown := set(names).difference(*(_names(entry.instance) for entry in listed)):
        raise UsageError(f"no such class or instance: {', '.join(sorted(unknown))}")
    return [entry for entry in listed if not names or _names(entry.instance) & set(names)]


def _names(instance: Instance) -> set[str]:
    return {instance.problem, instance.name, instance.title}


def restate(listed: Sequence[ListedInstance]) -> list[ListedInstance]:
    """Each instance once for every other model of its class, which then counts as a class."""
    restated = [
        replace(
            entry,
            instance=replace(entry.instance, problem=f"{entry.instance.problem}-{model.stem}"),
            files=(model, *entry.files[1:]),
        )
        for entry in listed
        for model in sorted((RESTATED / entry.instance.problem).glob("*.mzn"))
    ]
    if not restated:
        classes = sorted(folder.name for folder in RESTATED.iterdir())
        raise UsageError(f"only these classes are restated: {', '.join(classes)}")
    return restated
