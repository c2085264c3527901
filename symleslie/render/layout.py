"""A `Formula` laid out in lines of a given width."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symleslie.render.boxes import BREAK, RELATION, Box, Break, lines, row
from symleslie.render.document import Formula, Math
from symleslie.render.matrices import Grid, entry_getter
from symleslie.render.printer import Printer

_RELATIONS = ("=", "≈", "<", ">", "≤", "≥", "≠", "∝", "→", "+", "−")
_INDENT = 2.0  # ems, which is \qquad


def part_box(printer: Printer, part: Any) -> Box:
    """Any part of a formula but a matrix."""
    if isinstance(part, Box):
        return part
    if isinstance(part, str):
        return printer.relation(part) if part in _RELATIONS else printer.style.words(part)
    return printer.style.literal(part.text) if isinstance(part, Math) else printer(part)


def formula_box(printer: Printer, parts: Sequence[Any]) -> Box:
    boxes: list[Box | Break] = []
    for part in parts:
        box = part_box(printer, part)
        if boxes and isinstance(boxes[-1], Box) and boxes[-1].text[-1:].isalpha() and box.text[:1].isalpha():
            boxes.append(Box(" ", 0))
        boxes += [BREAK, box] if isinstance(part, str) or (boxes and box.parts is None and box.tall) else [box]
    return row(boxes, RELATION)


def fitted(printer: Printer, formula: Formula, most: int | None, limit: float | None) -> list[list[Any]]:
    """The formula with each matrix as a `Grid`, as one list of parts.

    A matrix whose entries are too wide to stand side by side is named, and its entries follow as further lists.
    """
    matrices = [part for part in formula.parts if isinstance(part, sp.MatrixBase)]
    if not matrices:
        return [list(formula.parts)]
    taken = formula_box(printer, [part for part in formula.parts if not isinstance(part, sp.MatrixBase)]).width
    room = None if limit is None else limit - min(taken, limit / 4)
    parts: list[Any] = []
    entries: list[list[Any]] = []
    letters = iter("abcdefgh"[: len(matrices)] * len(matrices))
    for part in formula.parts:
        if not isinstance(part, sp.MatrixBase):
            parts.append(part)
            continue
        grid = Grid(printer, part, most, room)
        letter = next(letters)
        if grid.cramped or (grid.elided and len(grid.columns) < min(part.cols, 6, most or 6)):
            names = _names(printer, part, letter)
            grid, entry = Grid(printer, names, most and min(most, 6), None), entry_getter(part)
            shown = [(i, j) for i in grid.rows for j in grid.columns if i is not None and j is not None]
            entries += [[names[i, j], "=", entry(i, j)] for i, j in shown if names[i, j] != entry(i, j)]
        parts.append(grid)
    return [parts, *entries]


def _names(printer: Printer, matrix: sp.MatrixBase, letter: str) -> sp.MatrixBase:
    """The matrix with a name in place of each entry, but for small whole numbers."""
    base, first = sp.IndexedBase(letter), printer.first_class
    names = {}
    for (i, j), x in matrix.todok().items():
        place = (i + j + first,) if min(matrix.shape) == 1 else (i + first, j + first)
        near_edge = all(k < 6 or k > size - 3 for k, size in zip((i, j), matrix.shape))
        names[i, j] = x if not near_edge or (x.is_Integer and abs(x.p) < 100) else base[place]
    return sp.ImmutableSparseMatrix(*matrix.shape, names)


def latex_rows(printer: Printer, formula: Formula, most: int | None, limit: float | None) -> list[list[str]]:
    """For each equation that the formula needs, its lines."""
    equations = []
    for parts in fitted(printer, formula, most, limit):
        box = formula_box(printer, [part.latex() if isinstance(part, Grid) else part for part in parts])
        equations.append([box.text.strip()] if limit is None else lines(box, limit, _INDENT))
    return equations


def aligned_rows(equations: Sequence[Sequence[str]]) -> list[str]:
    """The rows of an ``aligned`` or ``align*``, flush left, with continued lines indented."""
    return [(r"&\qquad {}" if k else "&") + line for equation in equations for k, line in enumerate(equation)]


def stacked(equations: Sequence[Sequence[str]]) -> str:
    """The equations as one piece of mathematics."""
    if len(equations) == 1 and len(equations[0]) == 1:
        return equations[0][0]
    return "\\begin{aligned}\n" + " \\\\\n".join(aligned_rows(equations)) + "\n\\end{aligned}"


def plain_rows(printer: Printer, formula: Formula, most: int | None, limit: int) -> list[str]:
    """The lines of a formula in plain text."""
    out: list[str] = []
    for parts in fitted(printer, formula, most, limit):
        if not any(isinstance(part, Grid) for part in parts):
            first, *rest = lines(formula_box(printer, parts), limit, 4)
            out += [first, *("    " + line for line in rest)]
            continue
        blocks = [part.plain() if isinstance(part, Grid) else [part_box(printer, part).text] for part in parts]
        height = max(map(len, blocks))
        padded = []
        for block in blocks:
            blank, above = " " * len(block[0]), (height - len(block)) // 2
            padded.append([blank] * above + block + [blank] * (height - above - len(block)))
        out += ["".join(line).rstrip() for line in zip(*padded)]
    return out
