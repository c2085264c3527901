"""A Leslie matrix with wider classes that keeps the growth rate and the stable distribution (Leslie 1945, §15)."""

from __future__ import annotations

import sympy as sp

from symleslie.spectral.leslie import LeslieShape, survivorship


def condensed(shape: LeslieShape, width: int, root: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The fertilities and survivals of Aʷ, summed over each group's rows and averaged over its columns.

    The weights are the stable distribution within the group. A group that no newborn reaches is left out.
    """
    field = shape.field
    young = [field.one if x < width else field.zero for x in range(shape.order)]
    for _ in range(width):
        young = shape.apply(young, transposed=True)
    chances = [*shape.survival, *[sp.S.Zero] * width]
    fertility, survival = [], []
    for first in range(0, shape.order, width):
        ages = range(first, min(first + width, shape.order))
        weights = [l / root**k for k, l in enumerate(survivorship(chances[first : ages[-1]], sp.S.One))]
        total = sp.Add(*weights)
        fertility.append(sp.Add(*(w * field.expression(young[x]) for w, x in zip(weights, ages))) / total)
        survivors = sp.Add(*(w * sp.Mul(*chances[x : x + width]) for w, x in zip(weights, ages)))
        if survivors == 0:
            break
        survival.append(survivors / total)
    return fertility, survival
