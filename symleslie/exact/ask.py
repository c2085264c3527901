"""The exact questions that users may ask of any result."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symleslie.errors import Undecided, Undefined
from symleslie.exact import decide
from symleslie.exact.numbers import symbols_by_name, to_complex


def _operand(value: Any, where: str, symbols: dict[str, sp.Symbol] | None = None) -> sp.Expr:
    if isinstance(value, sp.Poly):
        value = value.as_expr()
    if isinstance(value, sp.Expr) and not value.is_Matrix and value.has(sp.nan, sp.zoo):
        raise Undefined(f"{where} divides by zero")
    return value if value is sp.oo or value is -sp.oo else to_complex(value, where, symbols)


def is_zero(value: Any, *, identically: bool = False) -> bool:
    """Is the expression, or every entry of the matrix or list, exactly zero?

    No tolerance is used: False rests on an enclosure that excludes zero, and True on exact algebra. The expression
    may hold several roots. With symbols, True means zero for all their values and False for none; anything between
    raises `Undecided`, unless ``identically=True`` asks only whether it is always zero. `Undecided` is also raised for
    an identity between transcendental numbers that algebra cannot prove.

    >>> import symleslie as sl
    >>> roots = sl.Leslie([0, 1, 1], [1, 1]).eigenvalues()
    >>> sl.is_zero(sum(roots)), sl.is_zero(roots[0] * abs(roots[1]) ** 2 - 1), sl.is_zero(roots[1] - roots[2])
    (True, True, False)
    """
    if not isinstance(value, sp.MatrixBase | list | tuple):
        return decide.is_zero(_operand(value, "the value"), identically=identically)
    doubt = None
    for entry in value:
        try:
            if not is_zero(entry, identically=identically):
                return False
        except Undecided as error:
            doubt = doubt or error
    if doubt is not None:
        raise doubt
    return True


def compare(a: Any, b: Any) -> int:
    """The sign of a − b as -1, 0 or 1, exactly. Raises `Undecided` if it depends on the symbols.

    >>> import symleslie as sl
    >>> sl.compare(sl.Leslie([0, 1, 1], [1, 1]).growth_rate(), "1.3247")
    1
    """
    symbols = symbols_by_name(x for x in (a, b) if isinstance(a, str) or isinstance(b, str))
    first, second = _operand(a, "a", symbols), _operand(b, "b", symbols)
    if first.is_infinite or second.is_infinite:
        return 0 if first == second else 1 if first is sp.oo or second is -sp.oo else -1
    return decide.sign(first - second)
