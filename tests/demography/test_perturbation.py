import mpmath
import numpy as np
import pytest
import sympy as sp

import symleslie as sl
from tests.demography.support import LESLIE, MODELS, assert_both, floats
from tests.support import agrees, hard_case

mp = mpmath.mp.clone()
mp.dps = 70
STEP = mp.mpf(10) ** -20
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def growth(model, *changes):
    """λ from the Schur complement of the first class in mpmath, after adding to some entries."""
    matrix = mp.matrix([[mp.mpf(str(x.evalf(70))) for x in row] for row in model.matrix.tolist()])
    for place, change in changes:
        matrix[place] += change
    guess = max(np.linalg.eigvals(model.to_numpy()).real)
    if model.order == 1:
        return matrix[0, 0]
    row, column, rest = matrix[0, 1:], matrix[1:, 0], matrix[1:, 1:]

    def excess(x):
        return x - matrix[0, 0] - (row * mp.lu_solve(x * mp.eye(rest.rows) - rest, column))[0]

    return mp.findroot(excess, (guess + 1e-12, guess + 2e-12))


def second_difference(model, a, b):
    corners = (s * t * growth(model, (a, s * STEP), (b, t * STEP)) for s in (1, -1) for t in (1, -1))
    return float(sum(corners) / (4 * STEP**2))


@every_model
def test_first_derivatives_are_difference_quotients(model):
    indices, root = range(model.order), growth(model)
    slopes = np.array([[float((growth(model, ((i, j), STEP)) - root) / STEP) for j in indices] for i in indices])
    assert_both(model.sensitivity, slopes)
    assert_both(model.elasticity, slopes * model.to_numpy() / float(root))
    assert_both(
        lambda **k: model.elasticity((0, model.order - 1), **k), slopes[0, -1] * model.to_numpy()[0, -1] / float(root)
    )


@every_model
def test_second_derivatives_are_difference_quotients(model):
    last = model.order - 1
    for first, second in [((0, 0), (0, 0)), ((0, last), (min(1, last), 0)), ((last, 0), (last // 2, last))]:
        expected = second_difference(model, first, second)
        assert_both(lambda **k: model.second_derivative(first, second, **k), expected)  # noqa: B023
        assert_both(lambda **k: model.second_derivative(second, **k)[first], expected)  # noqa: B023


def test_every_elasticity_of_a_single_brood_is_one_seventh():
    case = hard_case("single brood at age 7")
    for model in sl.Leslie(case["fertility"], case["survival"]), sl.MatrixModel(case["A"]):
        assert model.elasticity().values() == [sp.Rational(1, 7)] * 7
    assert set(sl.Leslie([0, 0, "f"], ["p", "q"]).elasticity().values()) == {sp.Rational(1, 3)}


@pytest.mark.parametrize("model", [sl.Leslie.symbolic(3), sl.MatrixModel([["a", "f"], ["g", "s"]]), LESLIE])
def test_elasticities_sum_to_one(model):
    assert sl.is_zero(sum(model.elasticity()) - 1)


def test_a_symbolic_sensitivity_is_the_implicit_derivative():
    model = sl.Leslie.symbolic(4)
    root, slopes = model.growth_rate(), model.sensitivity()
    assert sl.is_zero(slopes[0, 2] - root.diff(model.fertility[2]))
    assert sl.is_zero(slopes[2, 1] - root.diff(model.survival[1]))
    values = dict(zip(model.fertility + model.survival, LESLIE.fertility + LESLIE.survival))
    np.testing.assert_allclose(floats(slopes.subs(values)), floats(LESLIE.sensitivity(digits=15)))


def test_a_symbolic_sensitivity_of_order_20_is_short():
    model = sl.Leslie.symbolic(20)
    slopes = model.sensitivity()
    assert str(slopes[0, 0]) == "λ₁**19/p′(λ₁)"
    assert max(len(str(slopes[1, j])) for j in (0, 19)) < 1000


@pytest.mark.parametrize("kind", [sl.Leslie, sl.MatrixModel])
def test_a_parameter_in_several_entries(kind):
    s, b = sp.symbols("s b", positive=True)
    model = sl.Leslie([s * b, b**2], [s**2])
    model = model if kind is sl.Leslie else sl.MatrixModel(model.matrix)
    root, at = s * b * (1 + sp.sqrt(5)) / 2, {s: sp.Rational(1, 2), b: 3}
    assert sl.is_zero(model.sensitivity("s", at=at) - root.diff(s).subs(at))
    assert model.elasticity(b, at={"s": 0.5, "b": 3}) == 1
    assert agrees(model.second_derivative(s, "b", at=at, digits=30), root.diff(s, b), 29)
    assert model.second_derivative(s, s, at=at, digits=10) == 0
    assert sl.is_zero(model.sensitivity(s).subs(at) - root.diff(s).subs(at))


def test_an_open_dominance_gives_a_formula_for_either_outcome():
    model = sl.MatrixModel([["a", 0], [1, "b"]])
    a, b = model.matrix.diagonal()
    slopes = model.sensitivity()
    assert [list(slopes.subs({a: x, b: y}).diagonal()) for x, y in ((2, 1), (1, 2))] == [[1, 0], [0, 1]]


@pytest.mark.parametrize("name", ["no reproduction", "two equal patches", "one patch feeding its twin"])
@pytest.mark.parametrize("digits", [None, 10])
def test_a_growth_rate_that_is_no_simple_root_has_no_derivative(name, digits):
    model = sl.MatrixModel(hard_case(name)["A"])
    for quantity in model.sensitivity, model.elasticity, lambda **k: model.second_derivative((0, 0), **k):
        with pytest.raises(sl.Undefined):
            quantity(digits=digits)


def test_order_1000_uses_the_shape():
    model = sl.Leslie(["0.1"] * 1000, ["0.95"] * 999)  # λ is 1.05 to 40 digits, and births are shared geometrically
    assert agrees(model.sensitivity((0, 0), digits=30), sp.Rational(2, 21), 29)
    f, p = sp.Symbol("f"), sp.Rational(19, 20)  # with F₀ = f, the endless model has λ = f + p/(10(λ − p))
    root = (f + p + sp.sqrt((f - p) ** 2 + 2 * p / 5)) / 2
    assert agrees(model.second_derivative((0, 0), (0, 0), digits=30), root.diff(f, 2).subs(f, sp.Rational(1, 10)), 29)
    assert agrees(model.generation_time("mothers", digits=30), sp.Rational(21, 2), 29)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.sensitivity("x"), "expected one of the symbols"),
        (lambda m: m.sensitivity((0, 2)), "from 0 to 1"),
        (lambda m: m.sensitivity("F0", at={"x": 1}), "a key of at"),
        (lambda m: m.sensitivity("F0", at=[1]), "expected a dict"),
        (lambda m: m.elasticity("P0", at={"P0": 2}), "probability"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(sl.InvalidInput, match=message):
        call(sl.Leslie.symbolic(2))


def test_an_infinite_slope_is_undefined():
    with pytest.raises(sl.Undefined, match="no finite derivative"):
        sl.Leslie([1, "sqrt(x)"], [1]).sensitivity("x", at={"x": 0})
