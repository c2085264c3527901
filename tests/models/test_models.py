import copy
import pickle
import subprocess
import sys

import mpmath
import numpy
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import symleslie as sl
from tests.planted import leslie_models
from tests.support import agrees, hard_case

STAGES = {"transitions": [[0, 0], [0.5, 0.75]], "reproduction": [[0, 2], [0, 0]]}


def outcome(method, **options):
    try:
        return method(**options)
    except sl.Undefined:
        return None


@given(leslie_models())
def test_leslie_shortcuts_equal_the_general_path(model):
    general = sl.MatrixModel(transitions=model.transitions, reproduction=model.reproduction)
    determinant = (sl.lam * sp.eye(model.order) - model.matrix).det(method="berkowitz")
    assert model.charpoly() == general.charpoly() == sp.Poly(determinant, sl.lam)
    for name in ("eigenvalues", "growth_sign", "is_irreducible", "is_primitive", "imprimitivity_index"):
        assert outcome(getattr(model, name)) == outcome(getattr(general, name))
    for name in (
        "growth_rate", "intrinsic_rate", "net_reproductive_rate", "stable_distribution", "reproductive_value",
        "damping_ratio", "limit_matrix",
    ):  # fmt: skip
        ours, theirs = outcome(getattr(model, name)), outcome(getattr(general, name))
        assert ours == theirs or sl.is_zero(ours - theirs)
        assert str(outcome(getattr(model, name), digits=20)) == str(outcome(getattr(general, name), digits=20))
    equation = outcome(model.euler_lotka)
    assert equation is None or sl.is_zero(equation.lhs - general.euler_lotka().lhs)


@given(
    st.integers(1, 5).flatmap(
        lambda n: st.lists(st.lists(st.sampled_from([0, 0, 1, 2]), min_size=n, max_size=n), min_size=n, max_size=n)
    )
)
def test_structure_against_matrix_powers(rows):
    model, matrix = sl.MatrixModel(rows), sp.Matrix(rows)
    order = matrix.rows
    assert model.charpoly().all_coeffs() == matrix.charpoly().all_coeffs()
    assert model.is_irreducible() == all(matrix * (sp.eye(order) + matrix) ** (order - 1))
    assert model.is_primitive() == all(matrix ** (order**2))  # Wielandt's bound
    assert model.power(37) == matrix**37


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_symbolic_formulas(order):
    model = sl.Leslie.symbolic(order)
    root, w, v = model.growth_rate(), model.stable_distribution(), model.reproductive_value()
    assert sp.expand(model.charpoly().as_expr() - (sl.lam * sp.eye(order) - model.matrix).det(method="berkowitz")) == 0
    assert sl.is_zero([model.matrix * w - root * w, v.T * model.matrix - root * v.T, sum(w) - 1, v[0] - 1])
    assert sl.is_zero(model.euler_lotka().lhs.subs(sl.lam, root) - 1)
    assert sl.is_zero(root.diff(model.fertility[-1]) - w[-1] / v.dot(w))
    assert root == model.eigenvalues()[0] == pickle.loads(pickle.dumps(root))
    with pytest.raises(sl.Undecided) as caught:
        model.growth_sign()
    assert caught.value.condition == (model.net_reproductive_rate() > 1)
    with pytest.raises(sl.Undecided, match="subs"):
        model.growth_rate(digits=10)


def test_substituting_into_the_growth_rate():
    general, model = sl.Leslie.symbolic(4), sl.examples.mahato_datta()
    values = dict(zip(general.fertility + general.survival, [0, 1, 1.5, 0.2, 0.8, 0.5, 0.25]))
    assert general.growth_rate().subs(values) == general.subs(values).growth_rate() == model.growth_rate()
    assert general.growth_rate().subs(dict.fromkeys(general.fertility, 0)).subs(values) == 0
    slope = general.growth_rate().diff(general.survival[0]).subs(values)
    step = sp.Rational(1, 10**20)
    moved = general.subs(values | {general.survival[0]: sp.Rational(4, 5) + step})
    assert agrees((moved.growth_rate(digits=50) - model.growth_rate(digits=50)) / step, slope.evalf(), 13)


def test_symbolic_stage_models():
    model = sl.MatrixModel(transitions=[["a", 0], ["g", "b"]], reproduction=[[0, "f"], [0, 0]])
    a, b, f, g = sorted(model.free_symbols, key=str)
    assert sl.is_zero(model.net_reproductive_rate() - f * g / ((1 - a) * (1 - b)))
    assert sl.is_zero(model.euler_lotka().lhs - f * g / ((sl.lam - a) * (sl.lam - b)))
    triangular = sl.MatrixModel([[a, 0], [g, b]])
    assert triangular.growth_rate() == sp.Max(a, b)
    for values in ({a: 2, b: 1, g: 1}, {a: 1, b: 2, g: 1}):
        assert triangular.stable_distribution().subs(values) == triangular.subs(values).stable_distribution()
    with pytest.raises(sl.Undecided):
        triangular.damping_ratio()


def test_a_symbol_that_may_be_zero_leaves_the_structure_open():
    f = sp.Symbol("f", nonnegative=True)
    assert sl.Leslie([f, 1], [1]).is_irreducible()
    with pytest.raises(sl.Undecided, match="which of f"):
        sl.Leslie([f, 1], [1]).is_primitive()


def test_degenerate_models():
    single = sl.Leslie([1.5], [])
    assert (single.growth_rate(), single.net_reproductive_rate(), single.damping_ratio()) == (sp.S(3) / 2,) * 2 + (
        sp.oo,
    )
    barren = sl.Leslie([0, 0], [0.5])
    assert (barren.growth_rate(), barren.growth_rate(digits=5), barren.net_reproductive_rate()) == (0, 0, 0)
    for name in ("intrinsic_rate", "stable_distribution", "reproductive_value", "damping_ratio", "imprimitivity_index"):
        with pytest.raises(sl.Undefined, match="growth rate is 0"):
            getattr(barren, name)()
    assert list(sl.Leslie([0.5, 1, 3, 2], [0.5, 0, 0.5]).reproductive_value()) == [1, 1, 4, 2]
    assert sl.Leslie([0, 2, 0, 0], [1, 1, 1]).imprimitivity_index() == 2
    assert sl.examples.beetle().intrinsic_rate(digits=10) == 0
    with pytest.raises(sl.Undefined, match="several independent eigenvectors"):
        sl.MatrixModel(hard_case("two equal patches")["A"]).stable_distribution(digits=5)
    cycles = sp.diag(sl.Leslie([0, 1], [1]).matrix, sl.examples.beetle().matrix)
    with pytest.raises(sl.Undefined, match=r"periods \[2, 3\]"):
        sl.MatrixModel(cycles).imprimitivity_index()
    assert sl.MatrixModel(sp.diag(cycles, 2)).imprimitivity_index() == 1


def test_net_reproduction_of_stage_models():
    assert sl.MatrixModel(**STAGES).net_reproductive_rate() == 4
    assert (
        sl.MatrixModel(transitions=[[0, 0], [0.5, 1]], reproduction=[[0, 2], [0, 0]]).net_reproductive_rate() == sp.oo
    )
    assert sl.MatrixModel(transitions=[[0, 0], [0.5, 1]], reproduction=[[3, 0], [0, 0]]).net_reproductive_rate() == 3
    u, f = numpy.array([[0.1, 0, 0], [0.2, 0.3, 0], [0, 0.4, 0.5]]), numpy.array([[0, 1, 2], [0, 0, 3], [1, 0, 0]])
    expected = max(abs(numpy.linalg.eigvals(f @ numpy.linalg.inv(numpy.eye(3) - u))))
    assert agrees(
        sl.MatrixModel(transitions=u, reproduction=f).net_reproductive_rate(digits=15), sp.Float(expected), 13
    )
    with pytest.raises(sl.Undefined, match="transitions=U, reproduction=F"):
        sl.MatrixModel([[1]]).net_reproductive_rate()


def test_ways_to_give_a_matrix():
    rows = [[0, 2], [0.5, 0.75]]
    assert len({sl.MatrixModel(m) for m in (rows, numpy.array(rows), sp.Matrix(rows), numpy.array(rows, "f4"))}) == 1
    split = sl.MatrixModel(**STAGES)
    assert split == sl.MatrixModel(rows, reproduction=STAGES["reproduction"]) == sl.MatrixModel(rows, **STAGES)
    assert split != sl.MatrixModel(rows)
    assert split.to_numpy().tolist() == rows


@pytest.mark.parametrize(
    "model",
    [
        sl.examples.mahato_datta(),
        sl.Leslie.symbolic(3),
        sl.MatrixModel(**STAGES, names=["young", "old"], time_step="h"),
    ],
    ids=repr,
)
def test_models_are_immutable_values(model):
    model.eigenvalues()
    for twin in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model), eval(repr(model), vars(sl))):  # noqa: S307
        assert twin == model
        assert hash(twin) == hash(model)
    with pytest.raises(AttributeError, match="immutable"):
        model.order = 3
    model.eigenvalues().clear()
    assert len(model.eigenvalues()) == model.order


def test_far_projection():
    fibonacci = sl.Leslie([1, 1], [1])
    assert fibonacci.project([1, 0], 5000)[1] == sp.fibonacci(5000)
    assert agrees(fibonacci.project([1, 0], 10**12, digits=20)[1], sp.GoldenRatio.evalf(50) ** 10**12 / sp.sqrt(5), 19)
    assert sl.examples.beetle().power(3 * 10**30) == sp.eye(3)


def test_a_long_life_cycle_against_sympy():
    order = 33
    entry = lambda i, j: sp.Rational((3 * i + 5 * j) % 7, 4) if i <= j + 1 and (i < 2 or j <= i + 2) else 0  # noqa: E731
    matrix = sp.Matrix(order, order, entry)
    assert sl.MatrixModel(matrix).charpoly().all_coeffs() == matrix.charpoly().all_coeffs()


def test_a_dense_irrational_matrix_against_mpmath():
    matrix = sp.Matrix(10, 10, lambda i, j: sp.exp(-sp.Rational((i - j) ** 2 + i, 7)))
    with mpmath.workdps(50):
        expected = max(map(abs, mpmath.eig(mpmath.matrix(matrix.evalf(50).tolist()), right=False)))
        expected = sp.Float(expected, 50)
    assert agrees(sl.MatrixModel(matrix).growth_rate(digits=40), expected, 39)
    assert agrees(sl.MatrixModel(sp.diag(matrix, [[0, sp.pi], [1, 0]])).growth_rate(digits=40), expected, 39)
    assert sl.MatrixModel(matrix).growth_sign() == 1


def test_order_one_thousand():
    model = sl.Leslie([0] * 999 + [sp.Integer(3) ** 1000], [1] * 999)
    assert model.growth_rate(digits=30) == sp.Float(3, 30)
    assert agrees(model.stable_distribution(digits=30)[0], sp.Rational(2, 3), 29)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sl.Leslie([1, 1], [1.2]), r"survival\[0\] is 1.2; expected a probability"),
        (lambda: sl.Leslie([1, 1], ["1 + s"]), "expected a probability"),
        (lambda: sl.Leslie([1, 1], [0.5, 0.5]), "survival has 2 entries and fertility has 2"),
        (lambda: sl.Leslie([], []), "fertility is empty"),
        (lambda: sl.Leslie("11", [1]), "expected a list"),
        (lambda: sl.Leslie(iter(int, 1), []), "more than 2,000"),
        (lambda: sl.Leslie.symbolic(0), "order is 0"),
        (lambda: sl.Leslie([1], [], names=["a", "b"]), "names has 2 entries"),
        (lambda: sl.Leslie([1], [], time_step=0), "time_step is 0"),
        (lambda: sl.Leslie(["f"], []).subs({"g": 1}), "is 'g'; expected one of the symbols"),
        (lambda: sl.Leslie([1, 1], ["p"]).subs("p", 2), r"survival\[0\] is 2"),
        (lambda: sl.MatrixModel([[1, 2]]), "not square"),
        (lambda: sl.MatrixModel([]), "empty"),
        (lambda: sl.MatrixModel([1, 2]), "row 0 of matrix is 1"),
        (lambda: sl.MatrixModel([[1, 2], [3, -4]]), r"matrix\[1, 1\] is -4"),
        (lambda: sl.MatrixModel(transitions=[[1]]), "or both"),
        (lambda: sl.MatrixModel([[1]], reproduction=[[2]]), "not negative"),
        (lambda: sl.MatrixModel([[1]], transitions=[[1]], reproduction=[[1]]), "add up to 2"),
        (lambda: sl.examples.rat().growth_rate(digits=0), "digits is 0"),
        (lambda: sl.examples.rat().growth_rate(digits=100_001), "from 1 to 100,000"),
        (lambda: sl.examples.rat().eigenvalues(digits=2.5), "digits is 2.5"),
        (lambda: sl.examples.rat().eigenvalues(engine="numpy"), "engine is 'numpy'"),
        (lambda: sl.examples.beetle().project([1, 1], 1), "initial has 2 entries"),
        (lambda: sl.examples.beetle().project([1, 1, -1], 1), r"initial\[2\] is -1"),
        (lambda: sl.examples.beetle().project([1, 1, 1], 0.5), "t is 0.5"),
        (lambda: sl.Leslie(["t"], []).power("t"), "whose name no rate uses"),
        (lambda: sl.examples.rat().power(10**9), "too large to hold"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(sl.InvalidInput, match=message):
        make()


def test_importing_loads_no_heavy_dependency():
    code = "import sys, symleslie; print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert not loaded & {"numpy", "z3", "hypothesis", "typer", "rich", "matplotlib", "pandas", "charset_normalizer"}
