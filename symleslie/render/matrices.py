"""Matrices: whole where they fit, elided with dots where they do not, and with Jordan blocks ruled off."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from symleslie.render.boxes import ATOM, Box
from symleslie.render.printer import Printer
from symleslie.render.styles import Latex

_AMSMATH_COLUMNS = 10
_LEAST = 3  # rows or columns, of which one is dots

Kept = list[int | None]  # None stands for those left out


def kept(count: int, most: int | None) -> Kept:
    """The first few and the last two, with the dots counted as one.

    >>> kept(21, 6)
    [0, 1, 2, None, 19, 20]
    """
    if most is None or count <= most:
        return list(range(count))
    last = 2 if most > 4 else 1
    return [*range(most - last - 1), None, *range(count - last, count)]


def entry_getter(matrix: sp.MatrixBase) -> Callable[[int, int], sp.Expr]:
    """Indexing a SymPy matrix is slow, and listing a large sparse one slower."""
    entries = matrix.todok()
    return lambda i, j: entries.get((i, j), sp.S.Zero)


def jordan_edges(matrix: sp.MatrixBase) -> list[int]:
    """Where a new block starts, if this is a Jordan form, real or complex, with a block larger than 1×1."""
    entries = matrix.todok()
    if matrix.rows != matrix.cols or any(not -1 <= j - i <= 2 for i, j in entries):
        return []
    spanned = {k for i, j in entries for k in range(min(i, j) + 1, max(i, j) + 1)}
    edges = [k for k in range(1, matrix.rows) if k not in spanned]
    for start, end in zip([0, *edges], [*edges, matrix.rows]):
        step = 2 if (start + 1, start) in entries else 1
        diagonal = {entries.get((k, k), sp.S.Zero) for k in range(start, end)}
        ones = (entries.get((k, k + step), sp.S.Zero) for k in range(start, end - step))
        if len(diagonal) > 1 or (end - start) % step or not all(x.is_Number and float(x) == 1 for x in ones):
            return []
    return edges if spanned else []


class Grid:
    """The printed cells of a matrix. It is `cramped` if it is too wide although it is cut as far as it can be."""

    def __init__(self, printer: Printer, matrix: sp.MatrixBase, most: int | None, limit: float | None) -> None:
        self._printer, self._entry, self._latex = printer, entry_getter(matrix), isinstance(printer.style, Latex)
        self._edges = jordan_edges(matrix)
        size = max(matrix.shape) if most is None else min(most, max(matrix.shape))
        while True:
            self.columns = kept(matrix.cols, max(size, _LEAST))
            self.rows = self.columns if matrix.is_square else kept(matrix.rows, most)
            self.cells = [[self._cell(i, j) for j in self.columns] for i in self.rows]
            self.widths = [max(cell.width for cell in column) for column in zip(*self.cells)]
            self.width = sum(self.widths) + (len(self.widths) + 2) * (1 if self._latex else 2)
            self.cramped = limit is not None and self.width > limit
            size = min(size, len(self.columns)) - 1
            if not self.cramped or most is None or size < 4:
                break
        self.elided = None in self.rows or None in self.columns

    def _cell(self, i: int | None, j: int | None) -> Box:
        if i is None or j is None:
            return Box(
                self._printer.style.literal("⋱" if i is j else "⋮" if i is None else "⋯").text,
                1.3 if self._latex else 1,
            )
        if self._edges and sum(k <= i for k in self._edges) != sum(k <= j for k in self._edges):
            return Box("", 0)
        return self._printer(self._entry(i, j))

    def _ruled(self, indices: Sequence[int | None]) -> list[bool]:
        return [index in self._edges for index in indices]

    def latex(self) -> Box:
        end = r" \\[0.6ex] " if any(cell.tall for line in self.cells for cell in line) else r" \\ "
        body = end.join(
            r"\hline " * ruled + " & ".join(cell.text for cell in line)
            for ruled, line in zip(self._ruled(self.rows), self.cells)
        )
        if self._edges or len(self.columns) > _AMSMATH_COLUMNS:
            columns = "".join("|c" if ruled else "c" for ruled in self._ruled(self.columns))
            text = rf"\left[\begin{{array}}{{{columns}}} {body} \end{{array}}\right]"
        else:
            text = rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
        return Box(text, self.width, ATOM, True)

    def plain(self) -> list[str]:
        bodies = ["  ".join(x.text.rjust(int(w)) for x, w in zip(line, self.widths)) for line in self.cells]
        if len(bodies) < 2:
            return [f"[{''.join(bodies)}]"]
        sides = ["⎡⎤", *["⎢⎥"] * (len(bodies) - 2), "⎣⎦"]
        return [f"{left}{body}{right}" for (left, right), body in zip(sides, bodies)]
