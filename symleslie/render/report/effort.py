"""What a report leaves out because it would be slow. The rules look at sizes, never at the clock."""

from __future__ import annotations

import math
from collections import Counter

import sympy as sp

from symleslie.models.leslie import Leslie
from symleslie.models.model import Model

#: The kinds of work: the polynomial; λ and R0; the vectors; a value for every entry; all the roots.
POLYNOMIAL, GROWTH, VECTORS, ENTRIES, ROOTS = range(5)

_ORDER_FOR_ROOTS = 300
_SYMBOLIC_LESLIE = {POLYNOMIAL: 300, GROWTH: 300, VECTORS: 40, ENTRIES: 12, ROOTS: 40}  # the greatest order
_SYMBOLIC_TERMS = {POLYNOMIAL: 6_000, GROWTH: 800, VECTORS: 150, ENTRIES: 30, ROOTS: 800}

ADVICE = "ask for the full report"


def reasons_to_omit(model: Model) -> dict[int, str]:
    """For each kind of work that is too much, why."""
    if not model._shape.symbols:
        slow = f"finding every root is slow above order {_ORDER_FOR_ROOTS}; {ADVICE}"
        return {ROOTS: slow} if model.order > _ORDER_FOR_ROOTS else {}
    size, bounds = (model.order, _SYMBOLIC_LESLIE) if isinstance(model, Leslie) else (_terms(model), _SYMBOLIC_TERMS)
    long = f"with so many symbols the formulas are very long; substitute values, or {ADVICE}"
    return {work: long for work, bound in bounds.items() if size > bound}


def _terms(model: Model) -> float:
    """A bound on the terms of the determinant: Bregman's on its permutations, or the number of possible monomials."""
    entries, order = model._shape.entries, model.order
    counts = Counter(i for i, _ in {*entries, *((k, k) for k in range(order))})
    widest = dict.fromkeys(range(order), 1)
    for (i, _), entry in entries.items():
        widest[i] = max(widest[i], len(sp.Add.make_args(entry)))
    logarithm = sum(math.lgamma(count + 1) / count + math.log(widest[i]) for i, count in counts.items())
    symbolic_rows = len({i for (i, _), entry in entries.items() if not entry.is_number})
    monomials = math.comb(symbolic_rows + len(model._shape.symbols), symbolic_rows)
    return max(min(math.exp(min(logarithm, 100)), monomials * order), order**2 / 4)
