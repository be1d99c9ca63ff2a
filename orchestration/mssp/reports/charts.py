"""Charts as inline SVG. y is in pixels, and x in percent of the width, so that text keeps its size."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from html import escape
from itertools import count
from math import ceil, floor, log10

from markupsafe import Markup

Point = tuple[float, float]
_TOP, _AXIS = 10, 24


def round_ticks(low: float, high: float, least: float, most: int = 5) -> list[float]:
    """A few round figures that take in both. They are `least` apart where the two are closer than that."""
    if high - low < least:
        middle = round(low / least) * least
        return [middle - least, middle, middle + least]
    rough = (high - low) / most
    unit = 10 ** floor(log10(rough))
    step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough)
    return [step * index for index in range(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1)]


def tick_percent(rate: float) -> str:
    return f"{round(100 * rate, 6) + 0.0:g}%"


class Chart:
    """Marks are drawn in the order that they are added. Each takes a class of the style sheet."""

    def __init__(
        self, span: Point, ticks: Sequence[float], label: Callable[[float], str], height: int
    ) -> None:
        self.span, self.height = span, height
        self._left, self._across = span[0], 100 / (span[1] - span[0])
        self._low, self._up = ticks[0], (height - _AXIS - _TOP) / (ticks[-1] - ticks[0])
        self._marks = [_grid(tuple(ticks), label, height)]

    def x(self, value: float) -> float:
        return (value - self._left) * self._across

    def y(self, value: float) -> float:
        return self.height - _AXIS - (value - self._low) * self._up

    def axis(self, labels: Iterable[tuple[float, str]]) -> None:
        texts = [
            f'<text x="{self.x(at):.2f}%" y="{self.height - 6}">{escape(text)}</text>' for at, text in labels
        ]
        self._marks.append(f'<g text-anchor="middle">{"".join(texts)}</g>')

    def line(self, kind: str, points: Sequence[Point]) -> None:
        self._stretched("polyline", kind, points)

    def band(self, kind: str, lows: Sequence[Point], highs: Sequence[Point]) -> None:
        self._stretched("polygon", kind, [*lows, *reversed(highs)])

    def dots(self, kind: str, points: Iterable[Point], radius: int = 4) -> None:
        circles = [f'<circle cx="{self.x(x):.2f}%" cy="{self.y(y):.1f}" r="{radius}"/>' for x, y in points]
        self._marks.append(f'<g class="{kind}">{"".join(circles)}</g>')

    def bar(self, kind: str, at: float, value: float, width: float, base: float = 0.0) -> None:
        self._marks.append(
            f'<rect class="{kind}" x="{self.x(at - width / 2):.2f}%" width="{width * self._across:.2f}%" '
            f'y="{self.y(max(value, base)):.1f}" height="{max(abs(value - base) * self._up, 1):.1f}"/>'
        )

    def segment(self, kind: str, start: Point, end: Point) -> None:
        self._marks.append(
            f'<line class="{kind}" x1="{self.x(start[0]):.2f}%" y1="{self.y(start[1]):.1f}" '
            f'x2="{self.x(end[0]):.2f}%" y2="{self.y(end[1]):.1f}"/>'
        )

    def level(self, kind: str, start: float, end: float, value: float) -> None:
        self.segment(kind, (start, value), (end, value))

    def text(self, at: Point, words: str, rise: int = 8, anchor: str = "middle") -> None:
        self._marks.append(
            f'<text class="here" x="{self.x(at[0]):.2f}%" y="{self.y(at[1]) - rise:.1f}" text-anchor="{anchor}">'
            f"{escape(words)}</text>"
        )

    def svg(self, description: str) -> Markup:
        head = f'<svg height="{self.height}" role="img" aria-label="{escape(description)}">'
        return Markup(f"{head}{''.join(self._marks)}</svg>")

    def _stretched(self, shape: str, kind: str, points: Sequence[Point]) -> None:
        """A shape's points cannot be percentages, so it sits in a box that is 100 wide and is stretched."""
        path = " ".join([f"{self.x(x):.2f},{self.y(y):.1f}" for x, y in points])
        self._marks.append(
            f'<svg viewBox="0 0 100 {self.height}" preserveAspectRatio="none">'
            f'<{shape} class="{kind}" points="{path}"/></svg>'
        )


# Round figures recur from one chart to the next.
@lru_cache(maxsize=1024)
def _grid(ticks: tuple[float, ...], label: Callable[[float], str], height: int) -> str:
    gap = (height - _AXIS - _TOP) / (len(ticks) - 1)
    return "".join(
        f'<line class="{"grid" if tick else "zero"}" x2="100%" y1="{y:.1f}" y2="{y:.1f}"/>'
        f'<text x="-8" y="{y + 4:.1f}" text-anchor="end">{escape(label(tick))}</text>'
        for tick, y in zip(ticks, count(height - _AXIS, -gap), strict=False)
    )
