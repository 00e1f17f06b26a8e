"""Axes of geese by year, drawn as SVG for the meeting's screen and the reports alike.

Plotly sizes its text in pixels and needs a browser to export. These scale as a whole from a laptop
to a projector, and go into a PDF as vectors.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.runs.summaries import Spread
from goosemodel.storage.workbook.layout import storable

Series = Sequence[float | None]
RANGE_WIDTH = 1.1
"""The room for one bar of a range, in the size of the text."""


@dataclass(frozen=True)
class Sheet:
    """A drawing's width and height, and the size and font of its text. Lengths are in SVG units."""

    width: float
    height: float
    size: float
    font: str


SCREEN_FONT = "Arial, Helvetica, sans-serif"
ON_A_PAGE = Sheet(700, 330, 14, SCREEN_FONT)
"""Large enough to read on a phone, and no taller than a laptop's card."""


def round_step(rough: float) -> float:
    """Return the first of 1, 2, 5, 10, 20 and so on that is at least ``rough``."""
    power = 10 ** math.floor(math.log10(max(rough, 1)))
    return float(next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough))


def ticks_up_to(highest: float, sheet: Sheet) -> list[float]:
    """Return the round numbers of an axis that reaches at least ``highest``."""
    step = round_step(highest / (5 if sheet.height > 15 * sheet.size else 4))
    return [step * count for count in range(math.ceil(highest / step - 1e-9) + 1)]


class Plot:
    """Axes of geese by year to draw on, with a margin of ``right`` for the lines' names.

    A series has a number of geese for each of ``years``, or ``None`` where it has none.
    """

    def __init__(
        self,
        sheet: Sheet,
        years: Sequence[int],
        highest: float,
        right: float,
        title: str = "Geese in spring",
    ) -> None:
        self._sheet, self._years, size = sheet, years, sheet.size
        ticks = ticks_up_to(highest, sheet)
        self.top = ticks[-1]
        self._left = (max(len(short(tick)) for tick in ticks) * 0.56 + 0.7) * size
        self._right = sheet.width - right
        self._high, self._low = 2.3 * size, sheet.height - 1.8 * size

        box = f"0 0 {sheet.width} {sheet.height}"
        self._root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "viewBox": box})
        self._root.attrib |= {
            "font-family": sheet.font,
            "font-size": f"{size}",
            "fill": palette.INK,
        }
        window = {"y": f"{self._high - 3}", "width": f"{sheet.width}", "height": f"{sheet.height}"}
        SubElement(SubElement(self._root, "clipPath", id="plot"), "rect", window)
        self._text(0, size, title, weight="bold")
        for tick in ticks:
            colour = palette.GRID if tick else palette.GREY
            self._rule(self._left, self._right, self.y(tick), colour)
            self._text(self._left - 0.4 * size, self.y(tick) + 0.35 * size, short(tick), "end")
        last, room = len(self._years) - 1, (self._right - self._left) / (3.6 * size)
        every = next(n for n in (1, 2, 5, 10, 20, 25, 50, 100) if last / n <= max(room, 1))
        for index in range(0, last + 1, every):
            name = str(self._years[index])
            if not self._years[0]:
                name = f"Yr {name}" if index else "Now"
            self._text(self._x(index), self._low + 1.35 * size, name, "middle")
        self._data = SubElement(self._root, "g", {"clip-path": "url(#plot)", "fill": "none"})

    def y(self, geese: float) -> float:
        """Return how far down the sheet a number of geese lies."""
        return self._low - min(geese / self.top, 1000) * (self._low - self._high)

    def line(self, values: Series, colour: str, dash: Sequence[int], bold: float = 1) -> None:
        """Draw a line through a number of geese for each year. ``bold`` scales its width."""
        width = 0.2 * self._sheet.size * bold
        style = {"stroke": colour, "stroke-width": f"{width:.2f}", "stroke-linejoin": "round"}
        if dash:
            style["stroke-dasharray"] = " ".join(f"{length * width / 3:.1f}" for length in dash)
        SubElement(self._data, "polyline", style, points=" ".join(self._points(values)))

    def band(self, low: Series, high: Series, colour: str) -> None:
        """Shade between two numbers of geese for each year."""
        points = " ".join([*self._points(high), *self._points(low)[::-1]])
        SubElement(self._data, "polygon", {"fill": colour, "fill-opacity": "0.2"}, points=points)

    def goal(self, geese: float) -> None:
        """Draw the objective."""
        self.line([geese] * len(self._years), palette.VERMILION, (12, 9), bold=0.7)

    def deadline(self, index: int) -> None:
        """Mark the year that the goal is due, by its position."""
        x, size = self._x(index), self._sheet.size
        style = {"stroke": palette.VERMILION, "stroke-dasharray": "2 4", "stroke-width": "2"}
        points = f"{x:.1f},{self._high - 0.1 * size:.1f} {x:.1f},{self._low:.1f}"
        SubElement(self._root, "polyline", style, points=points)
        self._text(x, self._high - 0.3 * size, "Deadline", "middle")

    def dots(self, values: Series, colour: str) -> None:
        """Draw a dot for each year that has a number of geese."""
        style = {"fill": colour, "stroke": "white", "r": f"{0.36 * self._sheet.size:.1f}"}
        for point in self._points(values):
            x, y = point.split(",")
            SubElement(self._root, "circle", style, cx=x, cy=y)

    def bars(self, low: Series, high: Series, colour: str) -> None:
        """Draw an upright bar between two numbers of geese, for each year that has them."""
        style = {"stroke": colour, "stroke-width": f"{0.11 * self._sheet.size:.2f}"}
        for ends in zip(self._points(low), self._points(high), strict=True):
            SubElement(self._data, "polyline", style, points=" ".join(ends))

    def flag(self, index: int, colour: str) -> None:
        """Mark a year, by its position, with a triangle on the axis."""
        x, y, half = self._x(index), self._low, 0.36 * self._sheet.size
        points = f"{x - half:.1f},{y:.1f} {x:.1f},{y - 2 * half:.1f} {x + half:.1f},{y:.1f}"
        SubElement(self._root, "polygon", fill=colour, points=points)

    def name_ends(self, ends: Sequence[tuple[float, list[str], str]]) -> None:
        """Name the lines, each as near its end as the others allow.

        ``ends`` runs from the top down, and gives each line's last y, its name's rows and its
        colour.
        """
        size = self._sheet.size
        gap = 0.3 * size
        # Where the names would not fit, they all shrink.
        step = min(1.05 * size, (self._low - gap * len(ends)) / sum(len(x[1]) for x in ends))
        tops, floor = [], 0.0
        for y, name, _ in ends:
            tops.append(max(y - len(name) * step / 2, floor))
            floor = tops[-1] + len(name) * step + gap
        limit = self._low + 0.5 * size
        for (y, name, colour), top in zip(ends[::-1], tops[::-1], strict=True):
            top = min(top, limit - len(name) * step)
            limit, x, middle = top - gap, self._right + 1.5 * size, top + step / 2
            leader = f"{self._right + 2:.1f},{y:.1f} {x - 0.5 * size:.1f},{middle:.1f}"
            if y > self._high:
                SubElement(self._root, "polyline", points=leader, fill="none", stroke=colour)
            dot = {"cx": f"{x - 0.5 * size:.1f}", "cy": f"{middle:.1f}", "r": f"{0.28 * size:.1f}"}
            SubElement(self._root, "circle", dot, fill=colour)
            for count, line in enumerate(name):
                text = self._text(x, top + (count + 0.82) * step, line)
                text.set("font-size", f"{step / 1.05:.1f}")

    def ranges(self, ranges: Sequence[tuple[str, Spread, str]], left: float) -> None:
        """Draw bars side by side from ``left``, each with its tag, its spread and its colour."""
        size = self._sheet.size
        self._text(self._sheet.width - 1, size, "Range", "end", "bold")
        for at, (tag, geese, colour) in enumerate(ranges):
            x = left + (at + 0.5) * RANGE_WIDTH * size
            low, middle, high = (
                self.y(min(y, self.top)) for y in (geese.low, geese.median, geese.high)
            )
            style = {
                "stroke": colour,
                "stroke-width": f"{0.5 * size:.1f}",
                "stroke-opacity": "0.45",
            }
            SubElement(
                self._root, "polyline", style, points=f"{x:.1f},{low:.1f} {x:.1f},{high:.1f}"
            )
            if geese.high > self.top:
                tip = (x - 0.45 * size, high), (x, high - 0.6 * size), (x + 0.45 * size, high)
                points = " ".join(f"{a:.1f},{b:.1f}" for a, b in tip)
                SubElement(self._root, "polygon", fill=colour, points=points)
            if geese.median <= self.top:
                dot = {"cx": f"{x:.1f}", "cy": f"{middle:.1f}", "r": f"{0.33 * size:.1f}"}
                SubElement(self._root, "circle", dot, fill=colour)
            self._text(x, self._low + 1.35 * size, tag, "middle")

    def svg(self) -> str:
        """Return the drawing as SVG text."""
        return tostring(self._root, encoding="unicode")

    def _x(self, index: int) -> float:
        return self._left + (self._right - self._left) * index / (len(self._years) - 1)

    def _points(self, values: Series) -> list[str]:
        return [
            f"{self._x(index):.1f},{self.y(value):.1f}"
            for index, value in enumerate(values)
            if value is not None
        ]

    def _rule(self, left: float, right: float, y: float, colour: str) -> None:
        ends = {"x1": f"{left:.1f}", "x2": f"{right:.1f}", "y1": f"{y:.1f}", "y2": f"{y:.1f}"}
        SubElement(self._root, "line", ends, stroke=colour)

    def _text(
        self, x: float, y: float, text: str, anchor: str = "start", weight: str = "normal"
    ) -> Element:
        style = {"text-anchor": anchor, "font-weight": weight}
        element = SubElement(self._root, "text", style, x=f"{x:.1f}", y=f"{y:.1f}")
        element.text = storable(text)
        return element


def short(number: float) -> str:
    """Write a number of geese briefly, such as "1.2 million"."""
    if number >= 1e15:
        return f"{number:.2g}"
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if number >= size:
            return f"{number / size:.3g} {name}"
    return fmt.exactly(round(number, 1))
