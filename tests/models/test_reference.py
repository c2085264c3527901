"""Growth rate, sign and second modulus against PARI/GP's answers."""

import pytest
import sympy as sp

import symleslie as sl
from tests.support import agrees, comadre, hard_cases


def models(case):
    yield sl.MatrixModel(case["A"])
    if "fertility" in case:
        yield sl.Leslie(case["fertility"], case["survival"])


def check(model, case, engine):
    roots = model.eigenvalues(digits=44, engine=engine)
    assert len(roots) == model.order
    assert agrees(roots[0], case["growth_rate"], 40)
    assert agrees(model.growth_rate(digits=44, engine=engine), case["growth_rate"], 40)
    assert agrees(abs(roots[1]) if model.order > 1 else 0, case["second_modulus"], 40)
    assert model.growth_sign() == case["growth_sign"]
    assert model.is_irreducible() == case["irreducible"]


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("case", hard_cases(), ids=lambda case: case["name"])
def test_hard_cases(case, engine):
    for model in models(case):
        check(model, case, engine)


@pytest.mark.parametrize("case", hard_cases(), ids=lambda case: case["name"])
def test_exact_results_of_hard_cases(case):
    for model in models(case):
        roots = model.eigenvalues()
        assert roots[0] == model.growth_rate()
        assert agrees(sp.N(roots[0], 50), case["growth_rate"], 40)
        assert all(sl.is_zero(model.charpoly().as_expr().subs(sl.lam, root)) for root in roots)
        assert sl.is_zero(sum(roots) - model.matrix.trace())
        if case["growth_rate"] == "0":
            continue
        second = sp.Float(case["second_modulus"], 50)
        for ratio in (model.damping_ratio(digits=44), sp.N(model.damping_ratio(), 50)):
            assert agrees(ratio, sp.Float(case["growth_rate"], 50) / second, 40) if second else ratio is sp.oo
        if case["name"] != "two equal patches":
            w, v = model.stable_distribution(), model.reproductive_value()
            assert sl.is_zero([model.matrix * w - roots[0] * w, v.T * model.matrix - roots[0] * v.T, sum(w) - 1])
            assert next(x for x in v if x != 0) == 1
            for exact, rounded in ((w, model.stable_distribution(digits=30)), (v, model.reproductive_value(digits=30))):
                assert all(agrees(b, sp.N(a, 40), 29) for a, b in zip(exact, rounded))


@pytest.mark.parametrize("part", range(4))
def test_comadre(part):
    for case in comadre()[part::4]:
        check(sl.MatrixModel(case["A"]), case, "arb")
