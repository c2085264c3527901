"""Starting points for the root engines. Nothing here is trusted: the engines certify what they return."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

from flint import acb, arb

from symleslie.exact.balls import log2_size, working_precision

_SWEEPS = 60


def polygon_starts(coefficients: Sequence[arb]) -> list[tuple[float, float]]:
    """The log₂ of the modulus and the angle of one point per root, from the Newton polygon (Bini 1996)."""
    hull: list[tuple[int, float]] = []
    for power, coefficient in enumerate(coefficients):
        size = log2_size(coefficient)
        if size == -math.inf:
            continue
        while len(hull) > 1:
            (i, a), (j, b) = hull[-2:]
            if (b - a) * (power - i) > (size - a - 1) * (j - i) + (power - i):
                break
            hull.pop()
        hull.append((power, size))
    # The offset keeps the points off the real axis and out of conjugate pairs, where the iteration would stick.
    return [
        ((a - b) / (j - i), 2 * math.pi * (k / (j - i) + i / len(coefficients)) + 0.7)
        for (i, a), (j, b) in pairwise(hull)
        for k in range(j - i)
    ]


def double_starts(coefficients: Sequence[arb]) -> list[acb] | None:
    """All roots to about double precision by Aberth's iteration, or None if doubles cannot hold the problem."""
    degree = len(coefficients) - 1
    with working_precision(64):
        unit = (abs(coefficients[0] / coefficients[-1]).log() / degree).exp().mid()
        power = 1 / coefficients[0]
        balanced = []
        for coefficient in coefficients:
            balanced.append(coefficient * power)
            power *= unit
        if max(map(log2_size, balanced)) > 900:
            return None
        points = [cmath.rect(2.0**size, angle) for size, angle in polygon_starts(balanced)]
        try:
            _aberth([float(c) for c in balanced], points)
        except (ZeroDivisionError, OverflowError):
            return None
        return [(acb(z) * unit).mid() for z in points] if all(map(cmath.isfinite, points)) else None


def _aberth(rising: list[float], points: list[complex]) -> None:
    degree = len(points)
    falling = rising[::-1]
    moving = list(range(degree))
    for _ in range(_SWEEPS):
        unsettled = []
        for i in moving:
            z = points[i]
            outside = abs(z) > 1  # there the reversed polynomial in 1/z cannot overflow
            x = 1 / z if outside else z
            value = slope = 0j
            for c in rising if outside else falling:
                slope = slope * x + value
                value = value * x + c
            if not value:
                continue
            ratio = (degree - x * slope / value) * x if outside else slope / value
            step = 1 / (ratio - sum([1 / (z - w) for w in points if w is not z]))
            points[i] = z - step
            if abs(step) > 1e-9 * abs(z):
                unsettled.append(i)
        if not unsettled:
            return
        moving = unsettled
