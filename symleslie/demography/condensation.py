"""A Leslie matrix with wider classes that keeps the growth rate and the stable distribution (Leslie 1945, §15)."""

from __future__ import annotations

import math

import sympy as sp

from symleslie.spectral.arithmetic import Number
from symleslie.spectral.leslie import right_vector
from symleslie.spectral.perron import LesliePerron, Perron


def condensed(perron: Perron, width: int) -> list[list[Number]]:
    """Each group's fertility and survival in Aʷ, summed over the group's rows and averaged over its columns.

    The weights are the stable distribution within the group. A group that no newborn reaches is left out.
    """
    assert isinstance(perron, LesliePerron)
    perron.require_growth()
    shape, field = perron.shape, perron.shape.field
    young = [field.one if x < width else field.zero for x in range(shape.order)]
    for _ in range(width):
        young = shape.apply(young, transposed=True)
    chances, rates = [*perron.survival, *[perron.number(sp.S.Zero)] * width], []
    for first in range(0, shape.order, width):
        ages = range(first, min(first + width, shape.order))
        weights = right_vector(perron.arithmetic, chances[first : ages[-1]], perron.root)
        births = perron.total(w * perron.number(field.expression(young[x])) for w, x in zip(weights, ages))
        survivors = perron.total(math.prod(chances[x : x + width], start=w) for w, x in zip(weights, ages))
        rates.append([births / perron.total(weights), survivors / perron.total(weights)])
        if survivors == 0:
            break
    return rates
