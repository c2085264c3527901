"""What Jupyter shows for a model or a result."""

from __future__ import annotations

from symleslie.models.base import ModelBase
from symleslie.models.life_table import LifeTable
from symleslie.render.latex import typeset
from symleslie.render.numerals import has_decimal_rates
from symleslie.render.printer import Printer
from symleslie.render.styles import Latex

_WIDTH = 52.0  # ems
_MOST = 10


def notebook_latex(value: object) -> str:
    """Mathematics of a size that a browser sets at once: dots stand for the middle of whatever is long."""
    decimals = isinstance(value, LifeTable) or (isinstance(value, ModelBase) and has_decimal_rates(value))
    printer = Printer(Latex(unicode=True), decimals=decimals or None, alone=True, abridged=True)
    return f"$\\displaystyle {typeset(value, printer, True, _WIDTH, _MOST)}$"
