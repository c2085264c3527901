"""Closed forms, beside the largest Jordan form that plain SymPy finishes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import sympy as sp

import symleslie as sl
from benchmarks.harness import Row, check, random_rates, timed

_SMALL = [[0, 1, sp.Rational(3, 2)], [sp.Rational(4, 5), 0, 0], [0, sp.Rational(1, 2), 0]]
_PEER = "SymPy's `jordan_form`, order 3"
_T = sp.Symbol("t", integer=True, nonnegative=True)


@cache
def _sympy_time() -> float:
    time, results = timed(lambda _: sp.Matrix(_SMALL).jordan_form(), 3)
    ours = sl.MatrixModel(_SMALL).eigenvalues(digits=20)
    theirs = results[0][1].diagonal().evalf(25)
    check(all(min(abs(a - b) for b in theirs) < 1e-18 for a in ours), "the eigenvalues, with SymPy")
    return time


def _closed_forms(model: sl.Leslie) -> tuple:
    return model, model.jordan_form(), model.project(range(1, model.order + 1), _T)


def jordan() -> Iterator[Row]:
    for name, make, repeats, limit in (
        ("the rat, order 21", lambda _: sl.examples.rat(), 5, 1),
        ("order 100", lambda k: sl.Leslie(*random_rates(100, k)), 3, 10),
    ):
        time, results = timed(lambda k: _closed_forms(make(k)), repeats)  # noqa: B023
        model, _, formula = results[0]
        expected = (model.matrix * (model.matrix * sp.Matrix(range(1, model.order + 1))))[0]
        check(abs(formula[0].xreplace({_T: 2}).evalf(30) / expected - 1) < 1e-20, "the projection, with multiplication")
        yield Row(f"Jordan form and closed-form projection, {name}", time, _PEER, _sympy_time(), limit)


def _symbolic(_: int) -> tuple:
    model = sl.Leslie.symbolic(20)
    results = model.charpoly(), model.stable_distribution(), model.reproductive_value(), model.sensitivity()
    return model, results, [sl.latex(result, max_size=None) for result in results]


def symbolic() -> Iterator[Row]:
    time, ((model, results, _), *_) = timed(_symbolic, 3)
    check(sl.is_zero(results[3][0, 7] - model.growth_rate().diff(model.fertility[7])), "a sensitivity, with diff")
    job = "Symbolic order 20: polynomial, both vectors and all 400 sensitivities, as LaTeX"
    yield Row(job, time, _PEER, _sympy_time(), 1)
