import pickle

import pytest
import sympy as sp

import symleslie as sl

BROWN = sl.examples.brown()
B, X, N = sp.Function("B"), sp.Function("x"), sp.Symbol("n", integer=True)


def test_the_matrix_is_equation_2_3():
    classes = sl.Ziebur.symbolic(4)
    b, d, r = classes.births, classes.deaths, classes.durations
    expected = sp.Matrix(
        [
            [(1 - 1 / r[0]) * (1 - d[0]) + b[0], b[1], b[2], b[3]],
            [(1 - d[0]) / r[0], (1 - 1 / r[1]) * (1 - d[1]), 0, 0],
            [0, (1 - d[1]) / r[1], (1 - 1 / r[2]) * (1 - d[2]), 0],
            [0, 0, (1 - d[2]) / r[2], 1 - d[3]],
        ]
    )
    assert sl.is_zero(classes.matrix - expected)
    assert sl.Ziebur([2], ["1/2"], []).matrix == sp.Matrix([sp.Rational(5, 2)])


def test_the_matrix_only_approximates_the_cohorts():
    assert str(BROWN.model().growth_rate(digits=15)) == "1.04349797024691"
    assert str(BROWN.cohort_model().growth_rate(digits=15)) == "1.03977639195435"
    assert str(BROWN.growth_error(digits=11)) == "0.0037215782926"
    assert set(map(str, BROWN.growth_error().args)) == {"λ₁", "-λ₂"}
    assert "-λ₂" in map(str, sl.Ziebur([0, "b"], [0.5, 0.25], [3]).growth_error().args)
    assert sl.Ziebur([0, 1, 2], [0.5, 0.25, 0.5], [1, 1]).growth_error() == 0
    assert sl.Ziebur([0.7] * 3, [0.5] * 3, [2, 3]).growth_error(digits=5) == 0


def test_the_equations_describe_a_cohort_projection():
    model, groups = BROWN.cohort_model(), [range(2), range(2, 5), range(5, 9), [9]]
    path = [model.project([1] + [0] * 9, t) for t in range(14)]

    def value(side, year):
        side = side.subs(N, year).replace(sp.Sum, lambda term, limits: sum(term.subs(limits[0], k) for k in range(14)))
        side = side.replace(X, lambda j, t: sum(path[t][age] for age in groups[j]))
        return side.replace(B, lambda t: path[t][0] if t >= 0 else sp.S.Zero)

    equations = BROWN.class_totals() + BROWN.delay_equations()
    assert len(equations) == 9
    for year in 3, 12:
        assert [value(equation.lhs - equation.rhs, year) for equation in equations] == [0] * 9


def test_the_delay_equations_balance_for_any_durations():
    classes = sl.Ziebur.symbolic(4)
    total = sum(equation.rhs for equation in classes.delay_equations()[:-1])
    assert sp.expand(total - B(N + 1) - sum((1 - d) * X(j, N) for j, d in enumerate(classes.deaths))) == 0


def test_symbolic_durations_take_values():
    classes = sl.Ziebur.symbolic(2)
    values = {classes.durations[0]: 3}
    general, special = classes.birth_recurrences()[0], classes.subs(values).birth_recurrences()[0]
    assert sp.expand((general.rhs - general.lhs).subs(values).doit() - special.rhs + special.lhs) == 0
    with pytest.raises(sl.Undecided, match="durations"):
        classes.cohort_model()


@pytest.mark.parametrize("duration", [2, 3, 6])
def test_a_recurrence_factors_into_g(duration):
    g = sl.Ziebur.recurrence_polynomial(duration)
    s = sp.Rational(3, 4)
    equation = sl.Ziebur([0, 1], [1 - s, 1], [duration]).birth_recurrences()[0]
    left = (equation.rhs - equation.lhs).subs(N, 0).replace(B, lambda t: (s * g.gen) ** t)
    assert sp.expand(left - s ** (duration - 1) * (g.gen - 1) * g.as_expr()) == 0
    assert all(abs(root) > 1 for root in g.nroots())


def test_compatibility():
    assert not BROWN.is_compatible()
    assert sl.Ziebur([1] * 4, [0.1, 0.1, 0.1, 0.4], [2, 3, 4]).is_compatible()
    assert sl.Ziebur([1] * 4, [0.3, "d", "d", 0.4], [1, "r", 4]).is_compatible()
    assert not sl.Ziebur([1] * 4, ["d", 0.1, 0.2, 0.4], [2, 3, 4]).is_compatible()
    classes = sl.Ziebur([1] * 3, ["d", 0.1, 0.4], ["r", 3])
    with pytest.raises(sl.Undecided) as caught:
        classes.is_compatible()
    d, r = classes.deaths[0], classes.durations[0]
    points = (sp.Rational(1, 10), 2), (sp.S.Half, 1), (sp.S.Half, 2)
    assert [bool(caught.value.condition.subs({d: x, r: y})) for x, y in points] == [True, True, False]


def test_it_is_a_value():
    BROWN.model()
    assert pickle.loads(pickle.dumps(BROWN)) == BROWN
    assert len({BROWN, sl.examples.brown()}) == 1
    with pytest.raises(AttributeError):
        BROWN.births = ()


def test_a_rate_named_n_keeps_its_name():
    assert str(sl.Ziebur([0, "n"], [0, 0], [1]).delay_equations()[-1]) == "Eq(B(nn + 1), n*x(1, nn))"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [0, 0], [2, 3]), "each but the last"),
        (([], [], []), "0 births"),
        (([0, 1], [0, 0], [0.5]), "at least 1"),
        (([0, 1], [0, 2], [1]), "probability"),
        (([0, 1], [1, 0], [1]), "nobody reaches"),
        (([0, 1], [0, 0], [10**9]), "order above"),
    ],
)
def test_bad_classes(arguments, message):
    with pytest.raises(sl.InvalidInput, match=message):
        sl.Ziebur(*arguments).cohort_model()


def test_a_fractional_duration_has_a_matrix_but_no_cohorts():
    classes = sl.Ziebur([0, 1], [0, 0.5], [2.5])
    assert classes.matrix[1, 0] == sp.Rational(2, 5)
    with pytest.raises(sl.Undefined, match="whole years"):
        classes.class_totals()
