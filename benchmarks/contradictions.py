"""Finds answers that cannot be right."""

from collections.abc import Sequence
from itertools import permutations

from benchmarks.instances import Proven
from benchmarks.results import Result, Status


def against_known(result: Result) -> str | None:
    """Why the known results refute this answer, if they do."""
    instance = result.instance
    best = instance.best_known
    if result.status is Status.UNBOUNDED:
        return "no benchmark instance is unbounded"
    if result.status is Status.UNSATISFIABLE:
        if best is not None or instance.proven in (Proven.OPTIMAL, Proven.SATISFIABLE):
            return "a solution is known"
        if result.solutions:
            return "it printed a solution first"
    if instance.goal.prefers(best, result.bound):
        return f"its bound {result.bound} excludes the best known {best}"
    if not result.has_solution:
        return None
    if instance.proven is Proven.UNSATISFIABLE:
        return "the instance is proven unsatisfiable"
    if instance.proven is Proven.OPTIMAL and instance.goal.prefers(result.objective, best):
        return f"better than the proven optimum {best}"
    if result.status is Status.OPTIMAL and instance.goal.prefers(best, result.objective):
        return f"worse than the best known {best}"
    return None


def between_solvers(results: Sequence[Result]) -> list[tuple[Result, Result]]:
    """Pairs of a proof and a solution that refutes it, among the results of one instance.

    Either may be the wrong one. Answers that the known results refute are left out.
    """
    plausible = [result for result in results if against_known(result) is None]
    return [pair for pair in permutations(plausible, 2) if _is_refuted(*pair)]


def _is_refuted(proof: Result, witness: Result) -> bool:
    if not witness.has_solution:
        return False
    if proof.status is Status.OPTIMAL:
        return proof.instance.goal.prefers(witness.objective, proof.objective)
    return proof.status is Status.UNSATISFIABLE
