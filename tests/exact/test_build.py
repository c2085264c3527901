"""The quick constructors must give exactly what SymPy's own give."""

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symleslie as sl
from symleslie.exact import build

ROOTS = [*sl.Leslie([0, 1, 1], [1, 1]).eigenvalues()[:2], sl.Leslie.symbolic(3).eigenvalues()[1]]
coefficients = st.fractions(-3, 3, max_denominator=3).filter(bool).map(sp.Rational)
terms = st.dictionaries(st.integers(-4, 4), coefficients, max_size=6).map(lambda d: list(d.items()))
roots = st.sampled_from(ROOTS)


@given(terms)
def test_polynomials(pairs):
    at = build.polynomial(pairs)
    for root in ROOTS:
        assert at(root) == sp.Add(*(c * root**k for k, c in pairs))


powers = st.builds(lambda c, root, k: c * root**k, coefficients, roots, st.integers(-2, 2))
sums = st.builds(lambda root, k, c: (root + 2) ** k * c, roots, st.sampled_from([-1, 1]), coefficients)


@settings(max_examples=100)
@given(st.lists(powers | sums, max_size=4))
def test_products(factors):
    assert build.product(*factors) == sp.Mul(*factors)


def test_a_symbolic_power_takes_in_the_others():
    root, t = ROOTS[0], sp.Symbol("t")
    assert build.product(1 / root, root, 3 * root**2, root**t) == 3 * root ** (t + 2)
