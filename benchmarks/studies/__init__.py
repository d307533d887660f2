"""Experiments on generated instances, after the papers that Lazuli builds on."""

from benchmarks.studies import predicates, preferences, symmetry
from benchmarks.studies.study import Study

STUDIES: dict[str, Study] = {
    study.name: study for study in (*predicates.STUDIES, *preferences.STUDIES, *symmetry.STUDIES)
}
