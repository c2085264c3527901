import pytest
import sympy as sp

import symleslie as sl
from symleslie.render import formulas
from symleslie.render.formulas import at

MODELS = [
    *map(sl.Leslie.symbolic, (1, 2, 3, 5)),
    sl.examples.mahato_datta(),
    sl.Leslie([0, "n", "x", 0], ["k", 1, 0.5]),
]


def agree(formula, expected, model, **classes):
    written = at(formula, model, **classes).xreplace({sl.lam: model.growth_rate()})
    return sl.is_zero(written - expected, identically=True)


@pytest.mark.parametrize("model", MODELS)
def test_the_equations(model):
    determinant = (sl.lam * sp.eye(model.order) - model.matrix).det(method="berkowitz")
    assert sp.expand(at(formulas.characteristic_equation(), model).lhs - determinant) == 0
    assert at(formulas.euler_lotka(), model) == model.euler_lotka()
    assert agree(formulas.net_reproductive_rate(), model.net_reproductive_rate(), model)
    assert agree(formulas.generation_time(), model.generation_time("mothers"), model)


@pytest.mark.parametrize("model", MODELS)
def test_the_vectors_and_sensitivities(model):
    stable, value, sensitivity = model.stable_distribution(), model.reproductive_value(), model.sensitivity()
    for x in range(model.order):
        assert agree(formulas.survivorship(), model.survivorship()[x], model, x=x)
        assert agree(formulas.stable_distribution(), stable[x], model, x=x)
        assert agree(formulas.reproductive_value(), value[x], model, x=x)
        assert agree(formulas.fertility_sensitivity(), sensitivity[0, x], model, x=x)
        for y in range(model.order):
            assert agree(formulas.sensitivity(), sensitivity[x, y], model, x=x, y=y)


def test_the_sensitivity_to_survival_is_the_implicit_derivative():
    model = sl.Leslie.symbolic(4)
    for x, rate in enumerate(model.survival):
        assert agree(formulas.survival_sensitivity(), model.growth_rate().diff(rate), model, x=x)


def test_sympy_itself_can_expand_them():
    F, P = formulas.F, formulas.P
    assert formulas.net_reproductive_rate().subs(formulas.n, 3).doit() == F[0] + P[0] * F[1] + P[0] * P[1] * F[2]


def test_other_notations_count_classes_from_one():
    assert sl.latex(formulas.reproductive_value()) == (
        r"\sum_{k=x}^{n - 1} \left(\prod_{j=x}^{k - 1} P_j\right) F_k \lambda^{x - k - 1}"
    )
    assert sl.latex(formulas.reproductive_value(), notation="lewis") == (
        r"\sum_{k=x}^{n} \left(\prod_{j=x}^{k - 1} s_j\right) f_k \lambda^{x - k - 1}"
    )
    assert sl.latex(formulas.survivorship(), notation="caswell") == r"\prod_{j=1}^{x - 1} P_j"


def test_bad_arguments():
    model = sl.Leslie.symbolic(3)
    with pytest.raises(sl.InvalidInput, match="x is None"):
        at(formulas.stable_distribution(), model)
    with pytest.raises(sl.InvalidInput, match="x is 3"):
        at(formulas.stable_distribution(), model, x=3)
    with pytest.raises(sl.InvalidInput, match="expected a Leslie"):
        at(formulas.euler_lotka(), sl.MatrixModel([[1]]))
    with pytest.raises(sl.Undefined, match=r"no P\[2\]"):
        at(formulas.P[formulas.x], model, x=2)
