"""The model of `plain.mzn` on CP-SAT with one worker. Needs the package `ortools`."""

import re
from importlib import import_module
from pathlib import Path


def _numbers(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)]


def least_worst_violation(instance: Path, time_limit: float) -> int | None:
    """`None` unless it is proved."""
    cp_model = import_module("ortools.sat.python.cp_model")
    data = dict(re.findall(r"(\w+)\s*=([^;]*);", instance.read_text(encoding="utf-8")))
    categories = [_numbers(it) for it in re.findall(r"\{[^}]*\}", data["categories"])]
    model = cp_model.CpModel()
    f = [
        model.new_int_var_from_domain(cp_model.Domain.from_values(categories[category - 1]), "")
        for category in _numbers(data["domains"])
    ]
    widest = int(data["max_freq"])
    worst = model.new_int_var(0, widest, "")
    for kind in ("hard", "soft"):
        for x, y, k in zip(*(_numbers(data[f"{kind}ctr{it}"]) for it in "xyk"), strict=True):
            distance = model.new_int_var(0, widest, "")
            model.add_abs_equality(distance, f[x - 1] - f[y - 1])
            model.add(distance == k if kind == "hard" else worst >= k + 1 - distance)
    model.minimize(worst)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = time_limit
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None
