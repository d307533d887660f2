"""Experiments on generated instances, after the papers that Lazuli builds on."""

from benchmarks.studies import floats, heavy, linear, predicates, preferences, routing, symmetry
from benchmarks.studies.study import Study

STUDIES: dict[str, Study] = {
    study.name: study
    for module in (predicates, preferences, symmetry, linear, floats, heavy, routing)
    for study in module.STUDIES
}
