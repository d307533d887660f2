"""A cactus plot: how many instances each solver closes within each time."""

from collections.abc import Iterator, Sequence
from html import escape
from math import floor, log10

from benchmarks.results import Result
from benchmarks.scoring import validly_closed

_WIDTH, _HEIGHT = 640, 380
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 620, 16, 330
_EARLIEST = 0.1
_COUNT_STEP = 10
_COLOURS = ("#1f4fbf", "#c2571a", "#2e8540", "#7b3fa0")


def cactus(results: Sequence[Result]) -> str:
    """As SVG, with time on a logarithmic axis."""
    limit = max(2 * _EARLIEST, *(result.settings.time_limit for result in results))
    times = {
        solver: sorted(it.seconds for it in results if it.solver == solver and validly_closed(it))
        for solver in dict.fromkeys(result.solver for result in results)
    }
    most = _COUNT_STEP * (1 + max(map(len, times.values())) // _COUNT_STEP)

    def x(seconds: float) -> float:
        part = log10(min(max(seconds, _EARLIEST), limit) / _EARLIEST) / log10(limit / _EARLIEST)
        return round(_LEFT + part * (_RIGHT - _LEFT), 1)

    def y(count: int) -> float:
        return round(_BOTTOM - count / most * (_BOTTOM - _TOP), 1)

    parts = [f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>']
    for count in range(0, most + 1, _COUNT_STEP):
        parts.append(_line(f"M{_LEFT} {y(count)}H{_RIGHT}", "#ddd", 1))
        parts.append(_text(_LEFT - 6, y(count) + 4, str(count), "end"))
    for seconds in _time_marks(limit):
        parts.append(_line(f"M{x(seconds)} {_TOP}V{_BOTTOM}", "#ddd", 1))
        parts.append(_text(x(seconds), _BOTTOM + 18, f"{seconds:g}", "middle"))
    caption = "Instances closed within so many seconds, compilation included"
    parts.append(_text((_LEFT + _RIGHT) / 2, _HEIGHT - 10, caption, "middle"))
    for index, (solver, closed) in enumerate(times.items()):
        colour = _COLOURS[index % len(_COLOURS)]
        steps = "".join(f"H{x(seconds)}V{y(count)}" for count, seconds in enumerate(closed, 1))
        parts.append(_line(f"M{_LEFT} {_BOTTOM}{steps}H{_RIGHT}", colour, 2))
        label = f"{solver}: {len(closed)}"
        parts.append(_text(_LEFT + 12, _TOP + 20 * (index + 1), label, "start", colour))
    size = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}"'
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    )
    return "\n".join([head, *parts, "</svg>", ""])


def _time_marks(limit: float) -> Iterator[float]:
    for power in range(floor(log10(_EARLIEST)), floor(log10(limit)) + 1):
        yield from (mark for mark in (10.0**power, 3 * 10.0**power) if mark <= limit)


def _line(path: str, colour: str, width: int) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _text(x: float, y: float, text: str, anchor: str, colour: str = "#222") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'
