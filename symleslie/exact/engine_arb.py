"""The default root engine: double-precision starts polished in Arb, with FLINT's own isolation behind them."""

from __future__ import annotations

from flint import acb

from symleslie.exact import engine_mpmath
from symleslie.exact.balls import log2_size, working_precision
from symleslie.exact.discs import certified, polish
from symleslie.exact.polynomial import RealPolynomial
from symleslie.exact.starts import double_starts


def isolate(polynomial: RealPolynomial, bits: int) -> list[acb]:
    """Disjoint boxes for the real roots and those above the axis, of a square-free polynomial with no root at zero."""
    with working_precision(bits + 32):
        if polynomial.degree == 1:
            constant, leading = polynomial.balls(bits + 32)
            return [acb(-constant / leading)]
        boxes = _from_doubles(polynomial, bits)
        if boxes is not None:
            return boxes
        if polynomial.integral is None:
            return engine_mpmath.isolate(polynomial, bits)
        return [box for box, _ in polynomial.integral.complex_roots() if not box.imag < 0]


def _from_doubles(polynomial: RealPolynomial, bits: int) -> list[acb] | None:
    starts = double_starts(polynomial.balls(64))
    if starts is None:
        return None
    boxes = []
    for start in starts:
        if log2_size(start.imag) < log2_size(start.real) - 27:
            start = acb(start.real)
        elif start.imag < 0:
            continue
        box = polish(polynomial, start, bits)
        if box is None:
            return None
        boxes.append(box)
    return certified(boxes, polynomial.degree)
