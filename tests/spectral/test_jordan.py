import pickle

import pytest
import sympy as sp
from hypothesis import given

import symleslie as sl
from tests.planted import block_sizes, is_invertible, planted_leslie, planted_matrices
from tests.support import comadre, hard_cases


def check(matrix, pair, expected):
    basis, form = pair
    assert block_sizes(form) == expected
    assert sl.is_zero(sp.Matrix(matrix) * basis - basis * form)
    assert is_invertible(basis)


def sizes(model):
    return sorted((size for _, blocks in model.jordan_blocks() for size in blocks), reverse=True)


@pytest.mark.parametrize("case", hard_cases(), ids=lambda case: case["name"])
def test_hard_cases(case):
    models = [sl.MatrixModel(case["A"])]
    if "fertility" in case:
        models.append(sl.Leslie(case["fertility"], case["survival"]))
    for model in models:
        check(model.matrix, model.jordan_form(), case["jordan_blocks"])
        assert sizes(model) == case["jordan_blocks"]
        assert list(model.jordan_form()[1].diagonal()) == model.eigenvalues()


@pytest.mark.parametrize("part", range(4))
def test_comadre_block_sizes(part):
    for case in comadre()[part::4]:
        model = sl.MatrixModel(case["A"])
        assert sizes(model) == case["jordan_blocks"], case["row"]
        if case["jordan_blocks"][0] > 1:
            assert block_sizes(model.jordan_form()[1]) == case["jordan_blocks"], case["row"]


def test_comadre_has_215_defective_matrices():
    assert sum(case["jordan_blocks"][0] > 1 for case in comadre()) == 215


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[-3, 1, 2], [1, -1, 0], [1, 0, -2]], [1, 1, 1]),
        ([[1, 1, 1, 0], [-2, -1, 0, -1], [0, 0, -1, -1], [0, 0, 2, 1]], [2, 2]),
        ([[0, 0], [0, 0]], [1, 1]),
    ],
)
def test_matrices_with_negative_entries(matrix, expected):
    check(matrix, sl.jordan_form(matrix), expected)


@given(planted_matrices())
def test_planted_matrices(planted):
    matrix, expected = planted
    check(matrix, sl.jordan_form(matrix), expected)


@given(planted_leslie())
def test_planted_leslie_models(planted):
    model, expected = planted
    check(model.matrix, model.jordan_form(), expected)
    assert sizes(sl.MatrixModel(model.matrix)) == expected


@given(planted_matrices())
def test_real_form(planted):
    matrix, _ = planted
    basis, form = sl.jordan_form(matrix, real=True)
    assert sl.is_zero(matrix * basis - basis * form)
    assert all(x.is_real for rounded in sl.jordan_form(matrix, real=True, digits=10) for x in rounded)
    assert is_invertible(basis)


def test_real_form_of_a_double_pair():
    form = sl.jordan_form([[1, 1, 1, 0], [-2, -1, 0, -1], [0, 0, -1, -1], [0, 0, 2, 1]], real=True)[1]
    assert form.tolist() == [[0, 1, 1, 0], [-1, 0, 0, 1], [0, 0, 0, 1], [0, 0, -1, 0]]


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[0, 6, "4*sqrt(2)"], [1, 0, 0], [0, 1, 0]], [2, 1]),  # (x − 2√2)(x + √2)²
        ([["exp(-1/10)", 0], ["pi", "exp(-1/10)"]], [2]),
        ([[0, 1, "pi"], ["exp(-1/10)", 0, 0], [0, "exp(-1/5)", "1/2"]], [1, 1, 1]),
    ],
)
def test_irrational_entries(matrix, expected):
    model = sl.MatrixModel(matrix)
    check(model.matrix, model.jordan_form(), expected)


def test_symbolic_blocks():
    model = sl.MatrixModel([["s", 0, 0], ["g", "s", 0], [0, 0, "s"]])
    basis, form = model.jordan_form()
    assert block_sizes(form) == [2, 1]
    assert sl.is_zero(model.matrix * basis - basis * form)


def test_symbolic_form_refuses_values_that_break_it():
    model = sl.Leslie.symbolic(3)
    rates = model.fertility + model.survival
    double, apart = dict(zip(rates, [0, 3, 4, 1, 0.5])), dict(zip(rates, [0, 1, 1, 1, 0.5]))
    basis, form = model.jordan_form()
    assert sl.is_zero(model.matrix * basis - basis * form)
    for matrix in (basis, form, pickle.loads(pickle.dumps(form)), form.subs(rates[0], 0)):
        with pytest.raises(sl.Undefined, match="substitute the values into the model"):
            matrix.subs(double)
    assert (basis.subs(apart), form.subs(apart)) == model.subs(apart).jordan_form()
    assert [root.subs(double) for root in model.eigenvalues()] == [2, -1, -1]


def test_triangular_form_refuses_equal_diagonals():
    model = sl.MatrixModel([["a", 0], ["g", "b"]])
    a, b, _ = sorted(model.free_symbols, key=str)
    for matrix in model.jordan_form():
        with pytest.raises(sl.Undefined):
            matrix.subs(a, b)
