"""Quick constructors for SymPy objects whose canonical form is known beforehand.

SymPy's own constructors ask each operand for its sign, which costs a numerical evaluation when it holds a root.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cmp_to_key, lru_cache

import sympy as sp
from sympy.polys.domains import EXRAW
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import SDM

lam = sp.Symbol("lambda")

_CANONICAL = cmp_to_key(sp.Basic.compare)


def complex_float(real: sp.Expr, imaginary: sp.Expr) -> sp.Expr:
    """``real + imaginary*I`` for parts that are Floats or zero."""
    if imaginary is sp.S.Zero:
        return real
    part = sp.Mul._from_args((imaginary, sp.I), True)
    return part if real is sp.S.Zero else sp.Add._from_args((real, part), True)


def matrix(rows: Sequence[Sequence[sp.Expr]], kind: type = sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """An immutable matrix of entries that are SymPy expressions already."""
    zero = sp.S.Zero
    sparse = {i: kept for i, row in enumerate(rows) if (kept := {j: x for j, x in enumerate(row) if x is not zero})}
    shape = len(rows), len(rows[0]) if rows else 0
    return kind._fromrep(DomainMatrix.from_rep(SDM(sparse, shape, EXRAW)))  # type: ignore[attr-defined]


def column(entries: Iterable[sp.Expr]) -> sp.ImmutableMatrix:
    return matrix([[entry] for entry in entries])


def scaled(coefficient: sp.Rational, term: sp.Expr) -> sp.Expr:
    """``coefficient * term`` for a non-zero rational and a term that is no sum, product or number."""
    return term if coefficient is sp.S.One else sp.Mul._from_args((coefficient, term), True)


def distinct_sum(constant: sp.Rational, terms: Iterable[sp.Expr]) -> sp.Expr:
    """The sum of a rational and of terms that cannot be collected."""
    ordered = sorted(terms, key=_CANONICAL)
    return sp.Add._from_args(ordered if constant is sp.S.Zero else [constant, *ordered], True)


def is_root_atom(x: sp.Expr) -> bool:
    return hasattr(x, "label")


@lru_cache(maxsize=1 << 16)
def power(root: sp.Expr, exponent: int | sp.Expr) -> sp.Expr:
    """``root**exponent`` for a root atom and an exponent other than 0."""
    return root if exponent == 1 else sp.Pow(root, exponent, evaluate=False)


def polynomial_at(terms: Sequence[tuple[int, sp.Expr]], x: sp.Expr) -> sp.Expr:
    """Σ c·xᵏ over pairs (k, c) with distinct k and non-zero c."""
    if is_root_atom(x) and all(c.is_Rational for _, c in terms):
        constant = next((c for k, c in terms if k == 0), sp.S.Zero)
        return distinct_sum(constant, (scaled(c, power(x, k)) for k, c in terms if k))
    return sp.Add(*(c * x**k for k, c in terms))


def times(coefficient: sp.Expr, value: sp.Expr) -> sp.Expr:
    """``coefficient * value``, quickly when that is a rational times a power of a root atom."""
    if coefficient.is_Rational and coefficient and is_root_atom(value.base if value.is_Pow else value):
        return scaled(coefficient, value)
    return coefficient * value


def product(*factors: sp.Expr) -> sp.Expr:
    """``Mul(*factors)``, quickly when they are rationals and powers of root atoms and of distinct sums."""
    coefficient = sp.S.One
    powers: dict[sp.Expr, sp.Expr] = {}
    for part in (part for factor in factors for part in sp.Mul.make_args(factor)):
        base = part.base if part.is_Pow else part
        if part.is_Rational:
            coefficient = part if coefficient is sp.S.One else coefficient * part
        elif is_root_atom(base) and base in powers:
            exponent = powers[base].as_base_exp()[1] + part.as_base_exp()[1]
            powers[base] = power(base, exponent) if exponent != 0 else sp.S.One
        elif (is_root_atom(base) or base.is_Add) and base not in powers:
            powers[base] = part
        else:
            return sp.Mul(*factors)
    parts = sorted((part for part in powers.values() if part is not sp.S.One), key=_CANONICAL)
    if len(parts) < 2 or coefficient is sp.S.Zero:
        return sp.Mul(coefficient, *parts)
    return sp.Mul._from_args(parts if coefficient is sp.S.One else [coefficient, *parts], True)
