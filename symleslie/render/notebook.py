"""What Jupyter shows for a model or a result."""

from __future__ import annotations

from symleslie.render.latex import typeset
from symleslie.render.printer import Printer
from symleslie.render.styles import Latex

_WIDTH = 52.0  # ems
_MOST = 10


def notebook_latex(value: object) -> str:
    """Mathematics of a size that a browser sets at once: dots stand for the middle of whatever is long."""
    printer = Printer(Latex(unicode=True), decimals=None, alone=True, abridged=True)
    return f"$\\displaystyle {typeset(value, printer, True, _WIDTH, _MOST)}$"
