import csv
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

import symleslie as sl
from tests.demography.support import LESLIE, assert_both, dominant
from tests.support import agrees, shared

RAT = sl.examples.rat_life_table()
SMALL = sl.LifeTable([0, 1, 2, 3], lx=[100, 50, 20, 0], mx=[0, 2, 5, 0])
R = sp.Rational


def near(values, printed, tolerance):
    np.testing.assert_allclose([float(x) for x in values], [float(x) for x in printed.split()], rtol=0, atol=tolerance)


@pytest.mark.parametrize("radix", [1, 100_000])
def test_the_united_states_in_1967(radix):
    rows = list(csv.DictReader(shared("usa-1967-life-table.csv").read_text().splitlines()))
    ages, lx, Lx, mx = ([R(row[name]) for row in rows] for name in ("age", "lx", "nLx", "mx"))
    lx, Lx = [radix * x for x in lx], [radix * x for x in Lx]
    for table in sl.LifeTable(ages, lx=lx, Lx=Lx, mx=mx), sl.LifeTable(ages, Lx=Lx, mx=mx, radix=radix):
        model = table.leslie()
        assert (model.order, model.time_step, model.names[-1]) == (18, 5, "85")
        assert str(model.growth_rate(digits=12)) == "1.03763584660"
        assert str(model.net_reproductive_rate(digits=11)) == "1.2128992081"
        assert table.net_reproductive_rate() == model.net_reproductive_rate()
        assert agrees(model.intrinsic_rate(per_unit_age=True), sp.log(R("1.03763584660")) / 5, 9)


def test_the_four_censuses():
    assert SMALL.leslie("post-breeding") == sl.Leslie([1, 2, 0], ["1/2", "2/5"], names=["0", "1", "2"])
    assert SMALL.leslie("pre-breeding") == sl.Leslie([1, "5/2"], ["2/5"], names=["1", "2"])
    flow, halves = SMALL.leslie("birth-flow"), SMALL.leslie("half-interval")  # Lₓ is 0.75, 0.35, 0.1
    assert flow.survival == halves.survival == (R(7, 15), R(2, 7))
    assert flow.fertility == (R(7, 20), R(9, 7), R(15, 8))
    k1, k2 = R(7, 8), R(5, 8)
    assert halves.fertility == (k1 * R(7, 15), k2 + k1 * R(2, 7) * R(5, 2), k2 * R(5, 2))


def test_leslies_second_reading_of_the_beetle():
    model = sl.LifeTable([0, 1, 2], Lx=[1, "1/2", "1/6"], mx=[0, 0, 6]).leslie("half-interval")
    assert model.matrix == sl.examples.beetle_damped().matrix


def test_the_half_interval_method_gives_table_5():
    assert str(RAT.leslie("half-interval").fertility[2].evalf(4)) == "0.5275"
    cubic, printed = RAT.leslie("half-interval", degree=3).fertility, sl.examples.rat_matrix().fertility
    near([cubic[x] for x in (2, 4, 7, 17, 19)], "0.3964 2.1777 2.6749 0.4618 0.0901", 1e-4)
    assert max(abs(a - b) for a, b in zip(cubic, printed)) < R("0.014")


def test_an_overshooting_curve_gives_no_negative_rate():
    table = sl.LifeTable(range(6), Lx=[1] * 6, mx=[0, "0.01", 9, "0.01", "0.01", 9])
    for model in table.leslie("half-interval", degree=3), table.condense("1/4", degree=5):
        assert model.net_reproductive_rate() == R("18.03")


def test_the_appendix_of_leslie():
    assert RAT.gross_reproductive_rate() == R("31.2086")
    assert str(RAT.net_reproductive_rate(digits=8)) == "25.657875"
    near(RAT.maternity_cumulants(), "9.60604 14.14397 22.15696 -117.6480", 3e-4)
    near(RAT.dublin_lotka_polynomial(4).all_coeffs(), "4.90199 3.69283 -7.07198 9.60604 -3.2448498", 5e-6)
    assert str(RAT.dublin_lotka_rate(4, digits=5)) == "0.42447"
    rates = (
        rate(rule="simpson", digits=8) for rate in (RAT.intrinsic_rate, RAT.stable_birth_rate, RAT.stable_death_rate)
    )
    near(rates, "0.44565 0.51265 0.06700", 3e-5)


def test_the_cumulants_of_the_canonical_form():
    assert list(map(str, sl.examples.rat().maternity_cumulants(3, digits=8))) == ["9.5947865", "14.183931", "21.935804"]
    assert str(sl.examples.rat().maternity_cumulants(digits=7)[3]) == "-117.9203"
    assert LESLIE.gross_reproductive_rate() == R("2.7")


@pytest.mark.parametrize("order", [2, 7])
def test_symbolic_cumulants_are_derivatives_of_the_log_of_the_generating_function(order):
    model, x = sl.Leslie.symbolic(order), sp.Symbol("x")
    values = {symbol: R(k + 1, 20) for k, symbol in enumerate(model.fertility + model.survival)}
    log = sp.log(sum(c * sp.exp((age + 1) * x) for age, c in enumerate(model.subs(values).net_maternity())))
    assert [k.xreplace(values) for k in model.maternity_cumulants()] == [log.diff(x, k).subs(x, 0) for k in range(1, 5)]


@pytest.mark.parametrize("model", [LESLIE, sl.Leslie([0, "0.5", "0.6"], ["0.8", "0.5"])])
def test_dublin_lotka_converges_to_r(model):
    r = np.log(dominant(model.to_numpy())[0])
    for degree, tolerance in (1, 1e-1), (2, 1e-3), (3, 1e-4), (10, 1e-10):
        assert_both(lambda **k: model.dublin_lotka_rate(degree, **k), r, tolerance)  # noqa: B023


def test_dublin_lotka_at_the_edges():
    assert sl.examples.beetle_damped().dublin_lotka_rate(5) == 0
    assert sl.Leslie([0, 0, 8], [1, 1]).dublin_lotka_rate(4) == sp.log(8) / 3
    model = sl.Leslie([1, "r"], [1])
    assert agrees(model.dublin_lotka_rate().subs(model.fertility[1], 2), model.subs({"r": 2}).dublin_lotka_rate(), 20)
    with pytest.raises(sl.InvalidInput, match="variable="):
        model.dublin_lotka_polynomial()
    with pytest.raises(sl.Undecided):
        model.dublin_lotka_rate(3)
    with pytest.raises(sl.Undefined, match="no real root"):
        sl.Leslie([1000, 0, 0, 1000], [1] * 3).dublin_lotka_rate()
    with pytest.raises(sl.Undefined, match="never have offspring"):
        sl.Leslie([0, 1], [0]).maternity_cumulants()


def test_lotkas_equation_with_unequal_groups():
    table = sl.LifeTable([0, 1, 5, 10], Lx=["0.9", 3, 3, 2], mx=[0, "0.2", "0.3", "0.1"])
    middles, lived, born = np.array([0.5, 3, 7.5, 12.5]), np.array([0.9, 3, 3, 2]), np.array([0, 0.6, 0.9, 0.2])
    r = float(mpmath.findroot(lambda r: born @ np.exp(-float(r) * middles) - 1, (0.05, 0.1), tol=1e-26))
    b = 1 / (lived @ np.exp(-r * middles))
    assert_both(table.intrinsic_rate, r)
    assert_both(table.stable_birth_rate, b)
    assert_both(table.stable_death_rate, b - r)
    assert table.gross_reproductive_rate() == R("2.8")


def test_a_pulse_table_and_its_models_agree():
    for census in "pre-breeding", "post-breeding":
        assert sl.is_zero(SMALL.intrinsic_rate(census=census) - sp.log((1 + sp.sqrt(5)) / 2))
        assert SMALL.maternity_cumulants(census=census) == SMALL.leslie(census).maternity_cumulants()
    with pytest.raises(sl.Undefined, match="pulses"):
        SMALL.stable_birth_rate(census="pre-breeding")


def test_condensing_through_the_cube():
    rat = sl.examples.rat()
    small = rat.condense(3)
    assert [str(x.evalf(6)) for x in small.fertility] == [
        "1.50563",
        "6.46944",
        "7.20473",
        "5.53707",
        "3.45368",
        "1.34502",
        "0.144724",
    ]
    assert (small.survival, small.time_step) == ((1,) * 6, 3)
    assert agrees(small.growth_rate(digits=40), rat.growth_rate() ** 3, 39)
    assert rat.condense(3, digits=4).fertility[:2] == (R("1.506"), R("6.469"))


@pytest.mark.parametrize("width", [1, 2, 4, 21])
def test_condensing_keeps_growth_and_structure(width):
    model = sl.examples.rat_matrix()
    root, stable = dominant(model.to_numpy())
    small_root, small_stable = dominant(model.condense(width, digits=16).to_numpy())
    np.testing.assert_allclose(small_root, root**width)
    np.testing.assert_allclose(small_stable, np.add.reduceat(stable, range(0, 21, width)))


def test_condensing_in_symbols_and_past_a_zero_survival():
    model = sl.Leslie.symbolic(4)
    assert sl.is_zero(model.condense(2).charpoly().as_expr().subs(sl.lam, model.growth_rate() ** 2))
    assert sl.Leslie([1, 4, 9, 9], ["1/2", 0, 1]).condense(2) == sl.Leslie([4], [], time_step=2)


def test_condensing_by_interpolation():
    model = RAT.condense(3, degree=3)
    assert model.net_reproductive_rate() == RAT.net_reproductive_rate()
    near(model.fertility, "1.756 6.899 7.203 5.344 3.244 1.110 0.102", 0.04)  # Leslie does not say how he interpolated
    near([model.intrinsic_rate(per_unit_age=True)], "0.4634", 5e-4)


def test_survivors_rounded_to_zero_while_some_time_is_still_lived():
    table = sl.LifeTable([0, 1, 2], lx=[1, 0, 0], Lx=[0.5, 0.2, 0.1], mx=[0, 0, 1])
    assert table.leslie("half-interval", step=3).fertility == (2 * R("0.2") / 3,)


def test_a_coarser_step():
    model = RAT.leslie(step=3)
    assert (model.order, model.time_step, model.net_reproductive_rate()) == (7, 3, RAT.net_reproductive_rate())
    with pytest.raises(sl.InvalidInput, match=r"from age 2 to 3 does not fit into classes 0\.5 wide"):
        RAT.leslie(step=0.5)


def test_an_open_group_longer_than_a_class():
    model = sl.LifeTable([0, 5, 10], Lx=[5, 4, 10], mx=[0, 1, 0]).leslie()
    assert model.names == ("0", "5", "10", "15", "20")
    assert 5 * model.life_expectancy() == 19
    assert model.net_reproductive_rate() == 4
    with pytest.raises(sl.InvalidInput, match="is open, but it breeds"):
        sl.LifeTable([0, 5, 10], Lx=[5, 4, 10], mx=[0, 1, 1]).leslie()


def test_a_symbolic_table():
    table = sl.LifeTable([0, 1, 2], Lx=["a", "b", "c"], mx=[0, "m", "n"])
    (a, b, c), (_, m, n) = table.Lx, table.mx
    assert sl.is_zero(sp.Matrix(table.leslie().fertility) - sp.Matrix([b * m, a * (m + c * n / b), a * n]) / 2)
    values = {a: R(3, 4), b: R(7, 20), c: R(1, 10), m: 2, n: 5}
    assert table.subs(values).leslie() == table.leslie().subs(values) == SMALL.leslie("birth-flow")
    for name in "intrinsic_rate", "stable_death_rate":
        assert agrees(getattr(table, name)().subs(values), getattr(SMALL, name)(census="birth-flow", digits=20), 19)


def test_a_table_is_a_value():
    assert pickle.loads(pickle.dumps(RAT)) == RAT != SMALL
    assert len({RAT, sl.examples.rat_life_table()}) == 1
    assert repr(SMALL) == "LifeTable([0, 1, 2, 3], lx=[100, 50, 20, 0], mx=[0, 2, 5, 0])"
    with pytest.raises(AttributeError):
        SMALL.mx = ()


@pytest.mark.parametrize(
    ("ages", "columns", "census", "message"),
    [
        ([0, 1], {}, None, "needs lx"),
        ([0, 1], {"lx": [1, 0.5]}, None, "census must be given"),
        ([0, 1], {"lx": [1, 0.5]}, "pulse", "expected one of 'birth-flow'"),
        ([0, 1], {"Lx": [1, 0.5]}, "pre-breeding", "needs lx"),
        ([1, 2], {"lx": [1, 0.5]}, None, "starts at birth"),
        ([0, 0], {"lx": [1, 0.5]}, None, r"ages\[1\] is 0"),
        ([0, "x"], {"lx": [1, 0.5]}, None, "rational"),
        ([0], {"lx": [1]}, None, "at least 2"),
        ([0, 1], {"lx": [1]}, None, "lx has 1 entries"),
        ([0, 1], {"lx": [1, 2]}, None, "never increase"),
        ([0, 1], {"lx": [0, 0]}, None, r"lx\[0\] is 0"),
        ([0, 1], {"lx": [1, -1]}, None, "not negative"),
        ([0, 1], {"Lx": [900, 500]}, None, "radix="),
        ([0, 1], {"lx": [1000, 500], "Lx": [0.75, 0.25]}, None, "same radix"),
        ([0, 1], {"lx": [1000, 500], "radix": 1}, None, "agree"),
        ([0, 1], {"lx": [1, 0.5], "mx": [1, 1]}, "post-breeding", "pulse of their birth"),
        ([0, 1], {"lx": [1, 0]}, "pre-breeding", "finds nobody"),
        ([0, 1, 2], {"Lx": [0.5, 0.9, 0.1]}, None, "rises at age 1"),
        ([0, 1, 2], {"Lx": [0.5, 0, 0.1]}, None, "all have died"),
        ([0, 2, 5], {"Lx": [2, 2, 1]}, None, "does not fit"),
    ],
)
def test_bad_tables(ages, columns, census, message):
    with pytest.raises(sl.InvalidInput, match=message):
        sl.LifeTable(ages, **{"mx": [0] * len(ages)} | columns).leslie(census)
