"""One life and one generation, against sums over ages in floating point."""

import pickle

import numpy as np
import pytest
import sympy as sp

import symleslie as sl
from tests.demography.support import LESLIE, MODELS, STAGES, assert_both, dominant, floats, general
from tests.support import agrees

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
AGES = np.arange(1, 301)
KINDS = "growth", "mothers", "cohort"


def history(moves, start):
    return np.array([np.linalg.matrix_power(moves, age - 1) @ start for age in AGES])


@every_model
def test_one_life(model):
    moves, identity = floats(model.transitions), np.eye(model.order)
    assert_both(model.fundamental_matrix, history(moves, identity).sum(axis=0))
    mixed = list(range(1, model.order + 1))
    for start, vector in (0, identity[0]), (model.order - 1, identity[-1]), (mixed, np.array(mixed) / sum(mixed)):
        alive = history(moves, vector).sum(axis=1)
        deaths, living = -np.diff(alive, append=0), alive[alive > 0]
        mean = deaths @ AGES
        for quantity, expected in (
            (model.life_expectancy, mean),
            (model.lifespan_variance, deaths @ (AGES - mean) ** 2),
            (model.keyfitz_entropy, -living @ np.log(living) / living.sum()),
        ):
            assert_both(lambda **k: quantity(start, **k), expected)  # noqa: B023


@every_model
def test_maturity_and_generations(model):
    moves, births = floats(model.transitions), floats(model.reproduction)
    fertile = births.sum(axis=0) > 0
    arrivals = history(moves * ~fertile, np.eye(model.order)[0]) @ fertile
    assert_both(model.age_at_maturity, arrivals @ AGES / arrivals.sum())

    (root, stable), (_, value) = dominant(moves + births), dominant((moves + births).T)
    offspring = history(moves, births @ stable) @ births.T
    net, _ = dominant(births @ np.linalg.inv(np.eye(model.order) - moves))
    worth = offspring @ value / root**AGES
    expected = np.log(net) / np.log(root), worth @ AGES / worth.sum(), offspring.sum(axis=1) @ AGES / offspring.sum()
    for kind, time in zip(KINDS, expected):
        assert_both(lambda **k: model.generation_time(kind, **k), time)  # noqa: B023


def test_the_leslie_formulas_are_the_general_ones():
    mothers = np.array([0.8, 0.6, 0.02]) / dominant(LESLIE.to_numpy())[0] ** np.array([2, 3, 4])
    entropy = -mothers @ np.log(mothers)
    for model in LESLIE, general(LESLIE):
        assert_both(model.demetrius_entropy, entropy)
        assert_both(lambda **k: model.demetrius_entropy(per_step=True, **k), entropy / (mothers @ [2, 3, 4]))  # noqa: B023


def test_a_single_brood_has_one_generation_time_and_no_entropy():
    for model in sl.examples.beetle(), general(sl.examples.beetle()), sl.Leslie([0, 0, "f"], ["p", "q"]):
        assert [model.generation_time(kind) for kind in KINDS] == [3, 3, 3]
        assert model.demetrius_entropy() == 0


def test_the_growth_time_of_a_stationary_population_is_its_limit():
    assert sl.examples.beetle_damped().generation_time() == sp.Rational(5, 2)
    assert agrees(sl.Leslie([0, 1, "3 + 1e-40"], ["1/2", "1/3"]).generation_time(digits=30), sp.Rational(5, 2), 29)
    assert sl.is_zero(sl.Leslie(["1/2", "1/(2*p)"], ["p"]).generation_time() - sp.Rational(3, 2))


def test_a_geometric_life_in_symbols():
    model = sl.MatrixModel(transitions=[["s"]], reproduction=[["f"]])
    s = model.transitions[0]
    assert sl.is_zero([model.life_expectancy() - 1 / (1 - s), model.lifespan_variance() - s / (1 - s) ** 2])
    assert sl.is_zero(model.keyfitz_entropy() + s * sp.log(s) / (1 - s))


def test_the_series_of_keyfitz_entropy_is_a_number_and_a_formula():
    exact = STAGES.keyfitz_entropy()
    assert pickle.loads(pickle.dumps(exact)) == exact
    assert r"\sum" in sp.latex(exact)
    model = sl.MatrixModel(transitions=[["a", 0], ["1/2", "s"]], reproduction=[[0, 1], [0, 0]])
    a, s = model.transitions.diagonal()
    alive = [sp.Rational(1, 2) ** t * 2 - sp.Rational(1, 4) ** t for t in range(250)]  # for a = 1/4 and s = 1/2
    expected = -sum(l * sp.log(sp.N(l, 70)) for l in alive[1:]) / sp.Rational(8, 3)
    values = {a: sp.Rational(1, 4), s: sp.Rational(1, 2)}
    assert agrees(model.subs(values).keyfitz_entropy(digits=60), expected, 59)
    assert agrees(model.keyfitz_entropy().subs(values).evalf(40), expected, 39)


def test_a_series_too_slow_to_sum_is_refused_at_once():
    model = sl.MatrixModel(transitions=[["0.1", 0], ["0.5", "1 - 1e-12"]], reproduction=[[0, 1], [0, 0]])
    with pytest.raises(sl.Undecided, match="hardly ever dies"):
        model.keyfitz_entropy(digits=10)


def test_an_immortal_breeder():
    model = sl.MatrixModel(transitions=[[0, 0], ["1/2", 1]], reproduction=[[0, 4], [0, 0]])
    assert model.fundamental_matrix() == sp.Matrix([[1, 0], [sp.oo, sp.oo]])
    assert model.life_expectancy(digits=5) == model.generation_time(digits=5) == sp.oo
    assert (model.age_at_maturity(), model.generation_time("mothers")) == (2, 3)  # λ = 2: Σ t·2¹⁻ᵗ over t ≥ 2
    for quantity in model.lifespan_variance, model.keyfitz_entropy, lambda: model.generation_time("cohort"):
        with pytest.raises(sl.Undefined, match="never dies"):
            quantity()


def test_an_immortal_class_matters_only_where_it_is_reached():
    model = sl.MatrixModel(
        transitions=[[0, 0, 0], ["1/2", 0, 0], [0, 0, 1]], reproduction=[[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    )
    assert [model.life_expectancy(k) for k in range(3)] == [sp.Rational(3, 2), 1, sp.oo]
    assert (model.lifespan_variance(), model.generation_time("cohort")) == (sp.Rational(1, 4), 2)
    for kind in "growth", "mothers":
        with pytest.raises(sl.Undefined):
            model.generation_time(kind)
    with pytest.raises(sl.Undefined, match="no class that breeds"):
        model.age_at_maturity(2)


@pytest.mark.parametrize("moves", [[["1 - g", "h"], ["g", "1 - h"]], [["0.7", "0.7"], ["0.7", "0.7"]]])
def test_immortals_who_change_class(moves):
    assert sl.MatrixModel(transitions=moves, reproduction=[[0, 1], [0, 0]]).life_expectancy() == sp.oo


def test_transitions_above_one_are_no_probabilities():
    model = sl.MatrixModel(transitions=[[0, 0], ["3/2", 0]], reproduction=[[0, 1], [0, 0]])
    assert model.life_expectancy() == sp.Rational(5, 2)
    with pytest.raises(sl.Undefined, match=r"class 0 add up to 1 \+ 1/2"):
        model.lifespan_variance()


@pytest.mark.parametrize("model", [sl.Leslie([0, 0], ["1/2"]), sl.Leslie([0, 5], [0]), general(sl.Leslie([0, 5], [0]))])
def test_without_offspring_there_are_no_generations(model):
    for quantity in (
        model.age_at_maturity,
        model.demetrius_entropy,
        *(lambda k=k: model.generation_time(k) for k in KINDS),
    ):
        with pytest.raises(sl.Undefined):
            quantity()


def test_a_product_on_a_rounding_boundary():
    assert str(sl.Leslie([0, 0, 1], ["0.5", "0.3"]).fundamental_matrix(digits=1)[2, 0]) == "0.2"


def test_arguments():
    named = sl.examples.mahato_datta()
    assert named.life_expectancy("30-44") == sp.Rational(5, 4)
    for start, message in (
        ("old", "name of one class"),
        (4, "from 0 to 3"),
        ([0] * 4, "zero in every"),
        ([1], "1 entries"),
    ):
        with pytest.raises(sl.InvalidInput, match=message):
            named.life_expectancy(start)
    with pytest.raises(sl.InvalidInput, match="'growth', 'mothers', 'cohort'"):
        named.generation_time("mean")
    with pytest.raises(sl.Undefined, match="transitions=U"):
        sl.MatrixModel([[1]]).life_expectancy()
    with pytest.raises(sl.Undecided, match="use subs"):
        sl.Leslie.symbolic(2).life_expectancy(digits=5)
