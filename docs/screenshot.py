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
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 104, 30
WIDTH, HEIGHT, MARGIN = 8.4, 18, 12
DARK = ("#d8dee4", "#16191d")

# Each step's keys, and the text that shows that they have had their effect.
STEPS = [("", "longest repeat"), ("p3654\r", "“she climbed")]

# Fonts leave gaps between these, so they are drawn: x, y, width and height, in eighths of a cell.
SHAPES = {
    **{glyph: [(0, 0, size, 8)] for size, glyph in enumerate("▏▎▍▌▋▊▉█", 1)},
    **{glyph: [(0, 8 - size, 8, size)] for size, glyph in enumerate("▁▂▃▄▅▆▇", 1)},
    "▐": [(4, 0, 4, 8)],
    "─": [(0, 3.75, 8, 0.5)],
    "│": [(3.5, 0, 1, 8)],
    "┬": [(0, 3.75, 8, 0.5), (3.5, 4, 1, 4)],
    "┌": [(3.5, 3.75, 4.5, 0.5), (3.5, 4, 1, 4)],
    "└": [(3.5, 3.75, 4.5, 0.5), (3.5, 0, 1, 4)],
}


def colour(number):
    """One of the 240 fixed colours of a 256-colour terminal."""
    if number >= 232:
        levels = [8 + 10 * (number - 232)] * 3
    else:
        steps = [(number - 16) // place % 6 for place in (36, 6, 1)]
        levels = [step and 55 + 40 * step for step in steps]
    return "#" + bytes(levels).hex()


def cells(capture):
    """Each character's row, column, width, text and style."""
    style = {}
    for row, line in enumerate(capture.splitlines()):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                width = 1 + (unicodedata.east_asian_width(character) in "WF")
                yield row, column, width, character, dict(style)
                column += width
                continue
            numbers = iter(int(code or 0) for code in codes.split(";"))
            for number in numbers:
                if number in (38, 48):
                    style[number] = colour(list(itertools.islice(numbers, 2))[1])
                elif number in (39, 49):
                    style.pop(number - 1, None)
                elif number == 0:
                    style = {}
                else:
                    style[number] = True


def rectangle(column, row, width, height, fill):
    x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
    size = f'width="{width * WIDTH:.1f}" height="{height * HEIGHT:.1f}"'
    return f'<rect x="{x:.1f}" y="{y:.1f}" {size} fill="{fill}"/>'


def picture(capture, columns, rows, theme=DARK):
    """The output of `tmux capture-pane -e` as SVG."""
    shapes, texts = [], []
    likeness = lambda cell: (cell[0], cell[4], cell[3] if cell[3] in SHAPES else None)
    for (row, style, shape), run in itertools.groupby(cells(capture), likeness):
        run = list(run)
        ink, paper = style.get(38, theme[0]), style.get(48, theme[1])
        if 7 in style:
            ink, paper = paper, ink
        if paper != theme[1]:
            shapes.append(rectangle(run[0][1], row, sum(cell[2] for cell in run), 1, paper))
        for x, y, width, height in SHAPES.get(shape, []):
            spans = [(run[0][1], len(run))] if width == 8 else [(cell[1], 1) for cell in run]
            for column, count in spans:
                shapes.append(rectangle(column + x / 8, row + y / 8, count * width / 8, height / 8, ink))
        marks = [cell for cell in run if cell[3] != " " and not shape]
        if marks:
            places = " ".join(f"{MARGIN + cell[1] * WIDTH:.1f}" for cell in marks)
            looks = {1: ' font-weight="bold"', 3: ' font-style="italic"', 4: ' text-decoration="underline"'}
            look = "".join(text for code, text in looks.items() if code in style)
            text = html.escape("".join(cell[3] for cell in marks))
            texts.append(f'<text x="{places}" y="{MARGIN + row * HEIGHT + 14}" fill="{ink}"{look}>{text}</text>')
    width, height = round(2 * MARGIN + columns * WIDTH), 2 * MARGIN + rows * HEIGHT
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"',
        ' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">',
        f'<rect width="100%" height="100%" rx="8" fill="{theme[1]}"/>',
        '<g shape-rendering="crispEdges">', *shapes, "</g>", *texts, "</svg>\n",
    ])


def main():
    binary = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "target/release/sufflex"
    if not binary.is_file():
        sys.exit(f"{binary} is missing; run `cargo build --release`")
    with tempfile.TemporaryDirectory() as folder:

        def tmux(*words):
            command = ["tmux", "-u", "-f", "/dev/null", "-S", f"{folder}/socket", *map(str, words)]
            return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, encoding="utf-8").stdout

        tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, "env", "NO_COLOR=", binary, "corpora/prose.txt")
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
    (ROOT / "docs/explorer.svg").write_text(picture(capture, COLUMNS, ROWS), encoding="utf-8")


if __name__ == "__main__":
    main()
