import numpy as np
import pytest
import sympy as sp

import symleslie as sl
from tests.demography.support import LESLIE, MODELS, STAGES, assert_both, dominant, floats, general
from tests.support import agrees

START = [45, 18, 11, 4]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_against_a_long_projection(model):
    start, matrix = list(range(1, model.order + 1)), model.to_numpy()
    (root, stable), shares = dominant(matrix), np.array(start) / sum(start)
    path = np.array([np.linalg.matrix_power(matrix / root, t) @ shares for t in range(300)])
    moves, births = floats(model.transitions), floats(model.reproduction)
    net, _ = dominant(births @ np.linalg.inv(np.eye(model.order) - moves))
    stationary = np.linalg.matrix_power(moves + births / net, 1000)
    for quantity, expected in (
        (model.keyfitz_delta, abs(shares - stable).sum() / 2),
        (model.cohen_distance, abs((path - path[-1]).sum(axis=0)).sum()),
        (model.inertia, path[-1].sum()),
        (model.reactivity, path[1].sum()),
        (model.step_growth_rate, path[1].sum() * root),
        (model.momentum, (stationary @ shares).sum()),
    ):
        assert_both(lambda **k: quantity(start, **k), expected)  # noqa: B023
    assert_both(model.momentum, (stationary @ stable).sum())
    assert_both(model.reactivity, matrix.sum(axis=0) / root)
    assert_both(model.inertia, np.linalg.matrix_power(matrix / root, 300).sum(axis=0))


def test_symbolic_results_take_values():
    model = sl.Leslie.symbolic(3)
    values = dict(zip(model.fertility + model.survival, map(sp.Rational, ["1/3", 2, 1, "1/2", "3/4"])))
    for name in "keyfitz_delta", "cohen_distance", "inertia", "reactivity", "momentum":
        expected = getattr(model.subs(values), name)([1, 2, 3], digits=20)
        assert agrees(getattr(model, name)([1, 2, 3]).subs(values), expected, 19)


def test_a_stable_population_is_at_no_distance():
    model = sl.examples.beetle_damped()
    assert model.keyfitz_delta([6, 3, 1], digits=5) == model.cohen_distance([6, 3, 1], digits=5) == 0
    assert model.inertia([6, 3, 1]) == model.reactivity([6, 3, 1]) == model.momentum() == 1


def test_waves_that_never_fade():
    beetle = sl.examples.beetle()
    assert beetle.inertia([1000] * 3) == sp.Rational(5, 3)  # the mean of 3000, 6833⅓ and 5166⅔, over 3000
    with pytest.raises(sl.Undefined, match="period 3"):
        beetle.cohen_distance([1, 1, 1])


@pytest.mark.parametrize(
    ("moves", "births", "message"),
    [
        ([[0, 0], ["1/2", 1]], [[0, 1], [0, 0]], "never dies"),
        ([[0, 0], ["1/2", "1/2"]], [[0, 0], [0, 0]], "R0 is 0"),
        ([[0, 0], [0, "1/2"]], [[0, 1], [0, 0]], "R0 is 0"),
        ([[0, 0], [0, "1/2"]], [[2, 0], [0, 1]], "share R0"),
    ],
)
def test_no_momentum(moves, births, message):
    with pytest.raises(sl.Undefined, match=message):
        sl.MatrixModel(transitions=moves, reproduction=births).momentum([1, 1])


def test_the_step_growth_rate_of_mahato_and_datta_is_not_monotonic():
    rates = [str(LESLIE.step_growth_rate(START, t, digits=6)) for t in range(5)]
    assert rates == ["1.06474", "1.18651", "1.16044", "1.13880", "1.16927"]
    assert str(LESLIE.step_growth_rate(START, 10**12, digits=20)) == "1.1551607218951517064"
    t = sp.Symbol("t", integer=True, nonnegative=True)
    assert sl.is_zero(sl.Leslie([1, 4], ["1/2"]).step_growth_rate([1, 1], t).subs(t, 2) - sp.Rational(41, 19))


def test_the_step_growth_rate_of_nobody():
    for t, digits in (2, None), (10**6, 5):
        with pytest.raises(sl.Undefined, match="died out"):
            sl.Leslie([0, 0], [1]).step_growth_rate([1, 1], t, digits=digits)
    for call in LESLIE.step_growth_rate, LESLIE.keyfitz_delta, LESLIE.momentum:
        with pytest.raises(sl.InvalidInput, match="zero in every class"):
            call([0] * 4)


@pytest.mark.parametrize("model", [LESLIE, general(LESLIE), sl.Leslie.symbolic(4)])
def test_row_operators_and_contributions(model):
    rows, power = sp.Matrix([[1, 1, 1, 1], [0, 2, -1, sp.Symbol("m")]]), model.matrix**3
    assert sl.is_zero(model.project_rows(rows, 3) - rows * power)
    assert sl.is_zero(model.project_rows([1] * 4, 3) - rows[0, :] * power)
    assert sl.is_zero(model.contributions(START, 3) - power * sp.diag(*START))
    assert sl.is_zero(model.contributions(START, 3, rows=rows) - rows * power * sp.diag(*START))


def test_row_operators_at_other_times():
    t = sp.Symbol("t", integer=True, nonnegative=True)
    model, ones = sl.examples.beetle_damped(), sp.ones(1, 3)
    assert sl.is_zero(model.project_rows(ones, t).subs(t, 5) - ones * model.matrix**5)
    assert model.project_rows(np.ones(3), -1) * model.matrix == ones
    far = model.contributions([1000] * 3, 10**12, rows=ones, digits=8)
    np.testing.assert_allclose(floats(far), [[2000 / 3, 4000 / 3, 2000]], rtol=1e-7)  # Leslie's limit of 4000
    with pytest.raises(sl.InvalidInput, match=r"rows\[0\] has 2 entries"):
        model.project_rows([1, 1], 1)


def test_rates_that_vary():
    second, third = sl.Leslie([0, "b", 2], ["1/2", "s"]), [[1, 0, 2], [0, 1, 0], [3, 0, 1]]
    models, product = [STAGES, second, third], sp.Matrix(third) * second.matrix * STAGES.matrix
    assert sl.is_zero(sl.project_varying(models) - product)
    assert sl.is_zero(sl.project_varying(models, [1, "b", 3]) - product * sp.Matrix([1, second.fertility[1], 3]))
    by_class = sl.project_varying(models, [1, 2, 3], rows=[1, 1, 0], by_class=True)
    assert sl.is_zero(by_class - sp.Matrix([[1, 1, 0]]) * product * sp.diag(1, 2, 3))
    assert str(sl.project_varying([[["1/3"]]] * 2, digits=3)[0]) == "0.111"
    for bad, message in (
        ([], "list of 1 to"),
        (STAGES, "list of 1 to"),
        ([STAGES, LESLIE], "order 4"),
        ([STAGES, 7], r"models\[1\]"),
    ):
        with pytest.raises(sl.InvalidInput, match=message):
            sl.project_varying(bad)


def test_the_baselines():
    assert sl.baselines.extrapolation((1936, 156715), (1946, 185215), 1950) == 196615
    assert sl.baselines.ratio(1, 3, 100) == sp.Rational(100, 3)
    assert str(sl.baselines.geometric("N", "b", "d", "t")) == "N*(b - d + 1)**t"
    assert agrees(sl.baselines.geometric(1, "1e-12", 0, 10**12, digits=11), sp.E, 10)
    with pytest.raises(sl.Undefined, match="below zero"):
        sl.baselines.extrapolation((0, 10), (1, 5), 3)
    with pytest.raises(sl.InvalidInput, match="two different times"):
        sl.baselines.extrapolation((0, 10), (0, 5), 3)
    with pytest.raises(sl.InvalidInput, match="region is 0"):
        sl.baselines.ratio(1, 0, 1)
