#!/usr/bin/env python3
"""Draws the work-precision data of `speed --data` as two SVG sheets, a panel for each problem."""

import argparse
import csv
import math
from collections import defaultdict
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import NamedTuple


class Point(NamedTuple):
    """Decimal logarithms."""

    error: float
    seconds: float


Curves = dict[str, list[Point]]

COLOURS = {
    "Tactus auto": "#c1121f",
    "Tactus bdf": "#f0913a",
    "CVODE": "#1f6fb2",
    "IDA": "#5ab4d6",
    "ARKODE": "#8d6bb8",
    "GSL": "#2a9466",
    "PETSc": "#8a8a8a",
}
COLUMNS, PANEL_WIDTH, PANEL_HEIGHT, HEAD = 3, 300, 215, 62
LEFT, RIGHT, TOP, BOTTOM = 54, 22, 26, 30
LOOSEST = -2


@dataclass(frozen=True)
class Sheet:
    file: str
    title: str
    stiff: bool
    targets: tuple[int, ...]


SHEETS = (
    Sheet("work-precision-stiff.svg", "Stiff problems and DAEs", True, (-4, -7)),
    Sheet("work-precision-nonstiff.svg", "Non-stiff problems", False, (-4, -7, -10)),
)


def read_runs(path: Path, stiff: bool) -> dict[str, Curves]:
    """By problem, then by curve. The solvers of a peer are pooled into one curve."""
    problems: dict[str, Curves] = defaultdict(lambda: defaultdict(list))
    with path.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            error, curve = float(row["error"]), row["package"]
            if curve == "Tactus":
                curve += " " + row["solver"]
            if row["class"].endswith("non-stiff") != stiff and 0 < error < math.inf:
                point = Point(math.log10(error), math.log10(float(row["seconds"])))
                problems[row["problem"]][curve].append(point)
    return problems


def frontier(points: list[Point], tightest: int) -> list[Point]:
    """The line through the runs that no other beats in both error and time, cut to the panel."""
    best: list[Point] = []
    for point in sorted(points):
        if not best or point.seconds < best[-1].seconds:
            best.append(point)
    shown = [point for point in best if tightest <= point.error <= LOOSEST]
    for edge in (tightest, LOOSEST):
        for a, b in zip(best, best[1:]):
            if a.error < edge < b.error:
                share = (edge - a.error) / (b.error - a.error)
                shown.append(Point(edge, a.seconds + share * (b.seconds - a.seconds)))
    return sorted(shown)


def text(x: float, y: float, content: str, anchor: str = "start", bold: bool = False) -> str:
    style = ' font-size="13" font-weight="bold"' if bold else ""
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{style}>{escape(content)}</text>'


def line(points: list[tuple[float, float]], colour: str, width: float = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def curve_line(points: list[tuple[float, float]], name: str) -> str:
    return line(points, COLOURS[name], 2.6 if name == "Tactus auto" else 1.4)


def time_label(exponent: int) -> str:
    group = min(exponent // 3, 0)
    return f"{10 ** (exponent - 3 * group)} {('s', 'ms', 'µs', 'ns')[-group]}"


def panel(name: str, curves: Curves, targets: tuple[int, ...]) -> list[str]:
    tightest = targets[-1]
    shown = {curve: frontier(curves[curve], tightest) for curve in reversed(COLOURS)}
    times = [point.seconds for points in shown.values() for point in points]
    parts = [text(LEFT, TOP - 8, name, bold=True)]
    if not times:
        return parts
    low, high = math.floor(min(times)), math.floor(max(times)) + 1
    right, bottom = PANEL_WIDTH - RIGHT, PANEL_HEIGHT - BOTTOM

    def x_of(error: float) -> float:
        return LEFT + (right - LEFT) * (error - LOOSEST) / (tightest - LOOSEST)

    def y_of(seconds: float) -> float:
        return bottom + (TOP - bottom) * (seconds - low) / (high - low)

    for exponent in range(low, high + 1):
        y = y_of(exponent)
        parts.append(line([(LEFT, y), (right, y)], "#e2e2e2"))
        parts.append(text(LEFT - 6, y + 4, time_label(exponent), "end"))
    for target in (LOOSEST, *targets):
        x = x_of(target)
        parts.append(line([(x, TOP), (x, bottom)], "#e2e2e2"))
        parts.append(text(x, bottom + 15, f"1e{target}", "middle"))
    for curve, points in shown.items():
        if len(points) > 1:
            parts.append(curve_line([(x_of(p.error), y_of(p.seconds)) for p in points], curve))
    return parts


def heading(title: str, names: list[str]) -> list[str]:
    parts = [text(LEFT, 24, f"{title}: time against error (lower is faster)", bold=True)]
    x = LEFT
    for name in names:
        parts += [curve_line([(x, 43), (x + 22, 43)], name), text(x + 27, 47, name)]
        x += 50 + 7 * len(name)
    return parts


def draw(sheet: Sheet, problems: dict[str, Curves]) -> str:
    width = COLUMNS * PANEL_WIDTH
    height = HEAD + PANEL_HEIGHT * math.ceil(len(problems) / COLUMNS)
    names = [name for name in COLOURS if any(name in curves for curves in problems.values())]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="#333" '
        'stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        *heading(sheet.title, names),
    ]
    for index, (name, curves) in enumerate(problems.items()):
        row, column = divmod(index, COLUMNS)
        x, y = column * PANEL_WIDTH, HEAD + row * PANEL_HEIGHT
        parts.append(f'<g transform="translate({x} {y})">')
        parts += [*panel(name, curves, sheet.targets), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("folder", type=Path, help="where the sheets go")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for sheet in SHEETS:
        if problems := read_runs(arguments.data, sheet.stiff):
            (arguments.folder / sheet.file).write_text(draw(sheet, problems), encoding="utf-8")


if __name__ == "__main__":
    main()
