"""Leslie (1945), §13–14, and Freese and Johnson (1974), §2."""

import numpy
import pytest
import sympy as sp

import symleslie as sl
from tests.support import agrees, hard_case, hard_cases

t = sp.Symbol("t", integer=True, nonnegative=True)


def waves(name, *arguments):
    return sl.MatrixModel(hard_case(name)["A"]).waves(*arguments)


@pytest.mark.parametrize("period", [2, 3, 6, 7])
def test_harmonics_of_an_imprimitive_matrix(period):
    expected = [(sp.Rational(period, k), 1, k, 0) for k in range(1, period // 2 + 1)]
    for brood in (5, 1, "b"):
        found = sl.Leslie([0] * (period - 1) + [brood], [1] * (period - 1)).waves()
        assert [(w.period, w.damping, w.harmonic, w.rank) for w in found] == expected


def test_harmonics_when_the_symbolic_polynomial_splits():
    found = sl.Leslie([0, 0, 0, "a**2"], [1, 1, 1]).waves()
    assert {(w.period, w.rank, w.harmonic) for w in found} == {(2, 0, 2), (4, 0, 1)}


def test_tied_modes_share_a_rank():
    found = waves("tie in the second modulus")
    assert [(w.period, w.damping, w.rank) for w in found] == [(3, sp.S.Half, 1), (2, sp.S.Half, 1)]
    assert [w.rank for w in waves("near double root")] == [1, 2]


def test_a_repeated_root_brings_a_polynomial():
    (wave,) = waves("double complex pair", [1, 0, 0, 0, 0])
    assert (wave.degree, wave.period) == (1, 3)
    far = 10**9
    for amplitude, phase, mode in zip(wave.amplitude, wave.phase, wave.mode):
        assert abs(mode.subs(t, far) / far - amplitude * sp.cos(wave.angle * far + phase)).evalf() < 1e-7


def test_periods_and_damping_against_numpy():
    model = sl.examples.rat()
    roots = sorted((z for z in numpy.linalg.eigvals(model.to_numpy()) if z.imag >= 0), key=abs, reverse=True)
    for wave, root in zip(model.waves(digits=15), roots[1:], strict=True):
        assert agrees(wave.period, sp.Float(2 * numpy.pi / abs(numpy.angle(root))), 10)
        assert agrees(wave.damping, sp.Float(abs(root / roots[0])), 10)


@pytest.mark.parametrize("case", [c for c in hard_cases() if c["growth_rate"] != "0"], ids=lambda case: case["name"])
def test_modes_add_up_to_the_deviates(case):
    model = sl.MatrixModel(case["A"])
    initial = sp.Matrix([1] + [3] * (model.order - 1))
    found, dominant = model.waves(initial), model.spectral_decomposition()[0]
    for k in (0, 3):
        deviates = model.matrix**k * (initial - dominant.projector * initial)
        assert sl.is_zero(sum((wave.mode.subs(t, k) for wave in found), -deviates))
    for wave in model.waves(initial, digits=20):
        if wave.degree == 0 and wave.modulus != 0:
            for amplitude, phase, mode in zip(wave.amplitude, wave.phase, wave.mode):
                assert abs(mode.subs(t, 2) - amplitude * wave.modulus**2 * sp.cos(2 * wave.angle + phase)) < 1e-14


def test_symbolic_modes_give_the_numeric_ones():
    general, model = sl.Leslie.symbolic(3), sl.Leslie([0, 1, 1], [1, 0.5])
    values = dict(zip(general.fertility + general.survival, model.fertility + model.survival))
    total = sum(wave.mode[0] for wave in general.waves([1, 1, 1]))
    assert sl.is_zero((total.subs(values) - model.waves([1, 1, 1])[0].mode[0]).subs(t, 2))
