#!/usr/bin/env python3
"""Remakes docs/explorer.svg from the screen of the real explorer, run in tmux.

Usage: docs/screenshot.py [BINARY]    (the default is target/release/sufflex)
"""

import html
import itertools
import re
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 104, 34
WIDTH, HEIGHT, MARGIN = 8.4, 18, 12
INK, PAPER = "#d8dee4", "#16191d"
SAMPLE = "corpora/server.log"

# Each step's keys, and the text that shows that they have had their effect.
STEPS = [("", "›"), ("]]", "7 lines, 7 times")]

# Fonts leave gaps between these, so they are drawn: x, y, width and height, in eighths of a cell.
SHAPES: dict[str, list[tuple[float, float, float, float]]] = {
    **{glyph: [(0, 0, size, 8)] for size, glyph in enumerate("▏▎▍▌▋▊▉█", 1)},
    **{glyph: [(0, 8 - size, 8, size)] for size, glyph in enumerate("▁▂▃▄▅▆▇", 1)},
    "▐": [(4, 0, 4, 8)],
    "─": [(0, 3.75, 8, 0.5)],
    "│": [(3.5, 0, 1, 8)],
    "┬": [(0, 3.75, 8, 0.5), (3.5, 4, 1, 4)],
    "┌": [(3.5, 3.75, 4.5, 0.5), (3.5, 4, 1, 4)],
    "└": [(3.5, 3.75, 4.5, 0.5), (3.5, 0, 1, 4)],
}


# The codes that set the ink and the paper, and what those for the looks of letters are in SVG.
INK_CODE, PAPER_CODE, REVERSED_CODE = 38, 48, 7
LOOKS = {1: ' font-weight="bold"', 3: ' font-style="italic"', 4: ' text-decoration="underline"'}

# Each code that is in force, with its colour if it has one.
Style = dict[int, str]


class Cell(NamedTuple):
    row: int
    column: int
    width: int
    text: str
    style: Style


def colour(number: int) -> str:
    """One of the 240 fixed colours of a 256-colour terminal."""
    if number >= 232:
        levels = [8 + 10 * (number - 232)] * 3
    else:
        steps = [(number - 16) // place % 6 for place in (36, 6, 1)]
        levels = [step and 55 + 40 * step for step in steps]
    return "#" + bytes(levels).hex()


def cells(capture: str) -> Iterator[Cell]:
    """The characters in the output of `tmux capture-pane -e`."""
    style: Style = {}
    for row, line in enumerate(capture.splitlines()):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                width = 1 + (unicodedata.east_asian_width(character) in "WF")
                yield Cell(row, column, width, character, dict(style))
                column += width
                continue
            numbers = iter(int(code or 0) for code in codes.split(";"))
            for number in numbers:
                if number in (INK_CODE, PAPER_CODE):
                    style[number] = colour(list(itertools.islice(numbers, 2))[1])
                elif number - 1 in (INK_CODE, PAPER_CODE):
                    style.pop(number - 1, None)
                elif number == 0:
                    style = {}
                else:
                    style[number] = ""


def rectangle(column: float, row: float, width: float, height: float, fill: str) -> str:
    x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
    size = f'width="{width * WIDTH:.1f}" height="{height * HEIGHT:.1f}"'
    return f'<rect x="{x:.1f}" y="{y:.1f}" {size} fill="{fill}"/>'


def likeness(cell: Cell) -> tuple[int, Style, str]:
    """What neighbours must share to be drawn as one: the row, the style, and any shape."""
    return cell.row, cell.style, cell.text if cell.text in SHAPES else ""


def picture(capture: str) -> str:
    """The output of `tmux capture-pane -e` as SVG."""
    shapes, texts = [], []
    for (row, style, shape), group in itertools.groupby(cells(capture), likeness):
        run = list(group)
        start = run[0].column
        ink, paper = style.get(INK_CODE, INK), style.get(PAPER_CODE, PAPER)
        if REVERSED_CODE in style:
            ink, paper = paper, ink
        if paper != PAPER:
            shapes.append(rectangle(start, row, sum(cell.width for cell in run), 1, paper))
        for x, y, width, height in SHAPES.get(shape, []):
            spans = [(start, len(run))] if width == 8 else [(cell.column, 1) for cell in run]
            for column, count in spans:
                size = count * width / 8, height / 8
                shapes.append(rectangle(column + x / 8, row + y / 8, *size, ink))
        marks = [cell for cell in run if cell.text != " " and not shape]
        if marks:
            places = " ".join(f"{MARGIN + cell.column * WIDTH:.1f}" for cell in marks)
            look = "".join(text for code, text in LOOKS.items() if code in style)
            text = html.escape("".join(cell.text for cell in marks))
            baseline = MARGIN + row * HEIGHT + 14
            texts.append(f'<text x="{places}" y="{baseline}" fill="{ink}"{look}>{text}</text>')
    wide, high = round(2 * MARGIN + COLUMNS * WIDTH), 2 * MARGIN + ROWS * HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}"',
        f' viewBox="0 0 {wide} {high}"',
        ' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">',
        f'<rect width="100%" height="100%" rx="8" fill="{PAPER}"/>',
        '<g shape-rendering="crispEdges">',
        *shapes,
        "</g>",
        *texts,
        "</svg>\n",
    ]
    return "\n".join(lines)


def main() -> None:
    binary = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "target/release/sufflex"
    if not binary.is_file():
        sys.exit(f"{binary} is missing; run `cargo build --release`")
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*words: object) -> str:
            command = ["tmux", "-u", "-f", "/dev/null", "-S", f"{folder}/socket", *map(str, words)]
            return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")

        tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, "env", "NO_COLOR=", binary, SAMPLE)
        try:
            for keys, sight in STEPS:
                tmux("send-keys", "-l", keys)
                for _ in range(50):
                    time.sleep(0.3)
                    if sight in tmux("capture-pane", "-p"):
                        break
                else:
                    sys.exit(f"the explorer never showed: {sight}")
            capture = tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")
    (ROOT / "docs/explorer.svg").write_text(picture(capture), encoding="utf-8")


if __name__ == "__main__":
    main()
