"""The MiniZinc Challenge's pairwise scoring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from benchmarks.contradictions import against_known
from benchmarks.output import CLOCK_RESOLUTION
from benchmarks.results import Result


def has_valid_answer(result: Result) -> bool:
    return (result.has_solution or result.closed) and against_known(result) is None


def validly_closed(result: Result) -> bool:
    return result.closed and has_valid_answer(result)


def points(result: Result, rival: Result, *, by_time: bool = True) -> float:
    """The part of an instance's point that `result` takes against `rival`."""
    if not has_valid_answer(result):
        return 0.0
    if not has_valid_answer(rival):
        return 1.0
    if result.closed != rival.closed:
        return float(result.closed)
    if result.instance.goal.prefers(result.objective, rival.objective):
        return 1.0
    if result.instance.goal.prefers(rival.objective, result.objective):
        return 0.0
    total = _charged_seconds(result) + _charged_seconds(rival)
    return _charged_seconds(rival) / total if total and by_time else 0.5


def _charged_seconds(result: Result) -> float:
    # The Challenge times the whole run, not the last solution. Charging an unproved answer the
    # limit itself keeps a solver from gaining by giving up or crashing early.
    return result.seconds if result.closed else result.settings.time_limit


def seconds_to_close(result: Result) -> float:
    """The whole time of a right proof, and the limit for anything else."""
    return result.seconds if validly_closed(result) else result.settings.time_limit


def solving_seconds_to_close(result: Result) -> float:
    """The same by the solver's own clock, if it reports one."""
    if validly_closed(result) and result.solving_seconds is not None:
        return max(result.solving_seconds, CLOCK_RESOLUTION)
    return seconds_to_close(result)


@dataclass(frozen=True)
class Ratio:
    geometric_mean: float | None
    instances: int


@dataclass(frozen=True)
class Comparison:
    points: float
    rival_points: float
    time: Ratio
    memory: Ratio
    loading: Ratio
    tighter_bounds: int
    looser_bounds: int

    @property
    def share(self) -> float | None:
        total = self.points + self.rival_points
        return self.points / total if total else None


def compare(pairs: Sequence[tuple[Result, Result]]) -> Comparison:
    """Sums up a solver against a rival, from their two results on each instance."""
    both_closed = [pair for pair in pairs if all(map(validly_closed, pair))]
    both_ran = [pair for pair in pairs if not any(result.error for result in pair)]
    both_open = [pair for pair in both_ran if not any(result.closed for result in pair)]
    return Comparison(
        points=sum(points(result, rival) for result, rival in pairs),
        rival_points=sum(points(rival, result) for result, rival in pairs),
        time=_ratio([(result.seconds, rival.seconds) for result, rival in both_closed]),
        memory=_ratio([(result.peak_bytes, rival.peak_bytes) for result, rival in both_ran]),
        loading=_ratio([(result.load_seconds, rival.load_seconds) for result, rival in both_ran]),
        tighter_bounds=sum(_has_tighter_bound(result, rival) for result, rival in both_open),
        looser_bounds=sum(_has_tighter_bound(rival, result) for result, rival in both_open),
    )


def slowdown(pairs: Sequence[tuple[Result, Result]], seconds: Callable[[Result], float]) -> Ratio:
    """A solver's time over its rival's, on the instances that the rival closes."""
    return _ratio([(seconds(own), seconds(rival)) for own, rival in pairs if validly_closed(rival)])


def _has_tighter_bound(result: Result, rival: Result) -> bool:
    # A looser bound leaves room for better objectives.
    return result.instance.goal.prefers(rival.bound, result.bound)


def _ratio(measurements: Sequence[tuple[float | None, float | None]]) -> Ratio:
    ratios = [own / rival for own, rival in measurements if own and rival]
    return Ratio(geometric_mean(ratios) if ratios else None, len(ratios))
