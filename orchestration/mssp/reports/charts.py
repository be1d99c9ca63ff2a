"""Charts as inline SVG. y is in pixels, and x in percent of the width, so that text keeps its size."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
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

    def __init__(self, span: Point, ticks: Sequence[float], label: Callable[[float], str], height: int = 170):
        self.span, self.ticks, self.height = span, ticks, height
        self.marks = [
            f'<line x2="100%" y1="{y}" y2="{y}" class="{"grid" if tick else "zero"}"/>'
            f'<text x="-8" y="{y}" dy="4" text-anchor="end">{escape(label(tick))}</text>'
            for tick in ticks
            for y in (self.y(tick),)
        ]

    def x(self, value: float) -> float:
        return round(100 * (value - self.span[0]) / (self.span[1] - self.span[0]), 2)

    def y(self, value: float) -> float:
        above = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.height - _AXIS - (self.height - _AXIS - _TOP) * above, 1)

    def axis(self, labels: Iterable[tuple[float, str]]) -> None:
        texts = (
            f'<text x="{self.x(at)}%" y="{self.height - 6}">{escape(text)}</text>' for at, text in labels
        )
        self.marks.append(f'<g text-anchor="middle">{"".join(texts)}</g>')

    def line(self, kind: str, points: Sequence[Point]) -> None:
        self._stretched("polyline", kind, points)

    def band(self, kind: str, lows: Sequence[Point], highs: Sequence[Point]) -> None:
        self._stretched("polygon", kind, [*lows, *reversed(highs)])

    def dots(self, kind: str, points: Iterable[Point], radius: int = 4) -> None:
        circles = (f'<circle cx="{self.x(x)}%" cy="{self.y(y)}" r="{radius}"/>' for x, y in points)
        self.marks.append(f'<g class="{kind}">{"".join(circles)}</g>')

    def bar(self, kind: str, at: float, value: float, width: float, base: float = 0.0) -> None:
        top, bottom = sorted((self.y(value), self.y(base)))
        left, right = self.x(at - width / 2), self.x(at + width / 2)
        self.marks.append(
            f'<rect class="{kind}" x="{left}%" width="{right - left:.2f}%" '
            f'y="{top}" height="{max(bottom - top, 1):.1f}"/>'
        )

    def segment(self, kind: str, start: Point, end: Point) -> None:
        (x1, y1), (x2, y2) = start, end
        self.marks.append(
            f'<line class="{kind}" x1="{self.x(x1)}%" y1="{self.y(y1)}" x2="{self.x(x2)}%" y2="{self.y(y2)}"/>'
        )

    def level(self, kind: str, start: float, end: float, value: float) -> None:
        self.segment(kind, (start, value), (end, value))

    def text(self, at: Point, words: str, rise: int = 8, anchor: str = "middle") -> None:
        self.marks.append(
            f'<text class="here" x="{self.x(at[0])}%" y="{self.y(at[1]) - rise:.1f}" text-anchor="{anchor}">'
            f"{escape(words)}</text>"
        )

    def svg(self, description: str) -> Markup:
        head = f'<svg height="{self.height}" role="img" aria-label="{escape(description)}">'
        return Markup(f"{head}{''.join(self.marks)}</svg>")

    def _stretched(self, shape: str, kind: str, points: Sequence[Point]) -> None:
        """A shape's points cannot be percentages, so it sits in a box that is 100 wide and is stretched."""
        path = " ".join(f"{self.x(x)},{self.y(y)}" for x, y in points)
        self.marks.append(
            f'<svg viewBox="0 0 100 {self.height}" preserveAspectRatio="none">'
            f'<{shape} class="{kind}" points="{path}"/></svg>'
        )
