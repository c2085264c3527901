"""Each strategy draws what it says, by checks in plain SymPy."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import symleslie as sl
from symleslie import strategies


def positive_power(matrix):
    pattern = matrix.applyfunc(sp.sign)
    return all(pattern ** ((matrix.rows - 1) ** 2 + 1))


def replacement(model):
    return 1 - model.matrix.charpoly().eval(1)


@given(strategies.leslie_models(min_order=2, max_order=4))
def test_any_model(model):
    assert 2 <= model.order <= 4
    assert model.fertility[-1] > 0
    assert all(x.is_Rational for x in model.matrix)
    assert all(0 < p <= 1 for p in model.survival)


@given(strategies.primitive_models())
def test_primitive(model):
    assert positive_power(model.matrix)


@given(st.integers(2, 4).flatmap(lambda h: st.tuples(st.just(h), strategies.imprimitive_models(h))))
def test_a_given_period(example):
    period, model = example
    assert sp.gcd([power for (power,) in model.matrix.charpoly().monoms()]) == period


@given(strategies.imprimitive_models())
def test_any_period(model):
    assert not positive_power(model.matrix)


@given(strategies.stationary_models())
def test_stationary(model):
    assert replacement(model) == 1


@given(strategies.near_stationary_models())
def test_near_stationary(model):
    assert 0 < abs(replacement(model) - 1) <= sp.Rational(1, 1000)


@given(strategies.rational_growth_models())
def test_rational_growth(model):
    assert any(root > 0 for root in model.matrix.charpoly().ground_roots())


@given(strategies.repeated_root_models(max_order=8))
def test_repeated_roots(model):
    assert model.matrix.charpoly().discriminant() == 0
    assert model.fertility[-1] > 0


@given(strategies.post_reproductive_models())
def test_post_reproductive(model):
    assert model.fertility[-1] == 0
    assert any(model.fertility)


@given(strategies.stage_models())
def test_stages(model):
    assert positive_power(model.matrix + sp.eye(model.order))
    assert all(sum(model.transitions[:, j]) < 1 for j in range(model.order))


@given(strategies.populations(3))
def test_populations(counts):
    assert len(counts) == 3
    assert min(counts) >= 0 < sum(counts)


@pytest.mark.parametrize(
    "make",
    [
        lambda: strategies.leslie_models(min_order=0),
        lambda: strategies.leslie_models(min_order=4, max_order=3),
        lambda: strategies.imprimitive_models(1),
        lambda: strategies.imprimitive_models(5, max_order=4),
        lambda: strategies.repeated_root_models(max_order=2),
    ],
)
def test_impossible_requests_fail_at_once(make):
    with pytest.raises(sl.InvalidInput):
        make()
