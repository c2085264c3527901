"""The lines that define the roots in a formula, and the p of p′(λ₂)."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symleslie.exact.build import lam
from symleslie.exact.certify import certify
from symleslie.exact.parametric import Divisor, ParametricRoot
from symleslie.exact.root import NamedRoot
from symleslie.render.boxes import BREAK, Box, joined, row
from symleslie.render.document import Formula, Math
from symleslie.render.matrices import kept
from symleslie.render.printer import Printer, roots_in

_DIGITS = 6


def where_lines(printer: Printer, most: int | None) -> list[Formula]:
    """Define all that the printer has named so far. At `most` so many roots are given a numerical value."""
    formulas: list[Formula] = []
    done: set[NamedRoot] = set()
    slopes = _slopes(printer.divisors)
    while pending := [root for root in printer.roots if root not in done]:  # a coefficient may hold a root too
        done.update(pending)
        families: dict[Any, list[NamedRoot]] = {}
        for root in sorted(pending, key=lambda root: root.label):
            key = root.args[3:] if isinstance(root, ParametricRoot) else root._coefficients  # type: ignore[attr-defined]
            families.setdefault(key, []).append(root)
        for roots in families.values():
            falling = roots[0]._monic()
            named = bool(slopes) and all(_is_derivative(falling, *slope) for slope in slopes)
            slopes = [] if named else slopes
            formulas += _family(printer, roots, falling, "and " if formulas else "where ", named, most)
    if slopes:
        formulas.append(Formula("and " if formulas else "where ", Math("p"), " is the characteristic polynomial, with"))
        formulas += [Formula(printer.derivative(count, printer(lam)), "=", value) for count, value in slopes]
    return formulas


def _slopes(divisors: list[Divisor]) -> list[tuple[int, sp.Expr]]:
    """Each derivative of p that was used, as a polynomial in λ. A divisor without a named root is printed in full."""
    found = {}
    for value, count, label in (divisor.args for divisor in divisors):
        if count not in found:
            found[count] = value.xreplace({root: lam for root in roots_in(value) if root.label == label})
    return [(int(count), found[count]) for count in sorted(found)]


def _is_derivative(falling: list[sp.Expr], count: int, value: sp.Expr) -> bool:
    terms = (sp.ff(k, count) * c * lam ** (k - count) for k, c in enumerate(reversed(falling)) if k >= count)
    difference = sp.Add(*terms) - value
    return difference == 0 or (not roots_in(difference) and sp.expand(difference) == 0)


def _family(
    printer: Printer, roots: list[NamedRoot], falling: list[sp.Expr], opening: str, named: bool, most: int | None
) -> list[Formula]:
    """The roots of one polynomial."""
    first, style = roots[0], printer.style
    consecutive = len(roots) > 3 and roots[-1].label - first.label == len(roots) - 1
    names = [printer(root) for root in roots]
    subject = joined([names[0], style.literal("…"), names[-1]] if consecutive else names, style.comma, BREAK)
    values = [_valued(printer, None if k is None else roots[k]) for k in kept(len(roots), most) if first.is_number]
    if len(roots) > 1:
        verb = " are the roots of" if len(roots) == len(falling) - 1 else " are roots of"
    elif first.is_number:
        subject, verb, values = values[0], " is a root of", []
    else:
        verb = " is the largest real root of" if first.args[2] else " is a root of"
    if not first.is_number and (len(roots) > 1 or not first.args[2]):
        values = [style.words("numbered by falling modulus")]
    equation = Formula(*[Math("p(λ)"), "="] * named, printer.polynomial(falling, lam), "=", sp.S.Zero)
    lines = [Formula(opening, subject, verb), equation]
    return lines + [Formula(joined(values, style.comma, style.gap, BREAK))] * bool(values)


def _valued(printer: Printer, root: NamedRoot | None) -> Box:
    if root is None:
        return printer.style.literal("…")
    return row([printer(root), printer.relation("≈"), printer(certify(root, _DIGITS))])
