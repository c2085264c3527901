"""Strategies that plant repeated and tied roots, built with SymPy alone so that the answers are known beforehand."""

import sympy as sp
from hypothesis import strategies as st

import symleslie as sl

x = sp.Symbol("x")
rationals = st.fractions(0, 4, max_denominator=6).map(sp.Rational)
chances = st.fractions(0, 1, max_denominator=5).map(sp.Rational)
positive_chances = chances.filter(bool)


@st.composite
def leslie_models(draw, most=6, survival=chances):
    order = draw(st.integers(1, most))
    return sl.Leslie([draw(st.just(0) | rationals) for _ in range(order)], [draw(survival) for _ in range(order - 1)])


# Positive coefficients, so that a large enough positive root completes any product to a Leslie polynomial.
# The first three lie on the unit circle.
PIECES = [x + 1, x**2 + x + 1, x**4 + x**3 + x**2 + x + 1, x + 2, x**2 + 3 * x + 1, x**3 + x**2 + 2 * x + 1]


@st.composite
def planted_leslie(draw):
    """A Leslie model with repeated or tied roots, and its Jordan block sizes."""
    powers = draw(st.dictionaries(st.sampled_from(PIECES), st.integers(1, 3), min_size=1, max_size=3))
    while sum(sp.degree(piece) * k for piece, k in powers.items()) > 8:
        piece = max(powers, key=lambda p: sp.degree(p) * powers[p])
        powers[piece] -= 1
    rest = sp.Poly(sp.prod(piece**k for piece, k in powers.items()), x).all_coeffs()
    top = max(b / a for a, b in zip(rest, rest[1:])) + draw(st.integers(1, 2))  # noqa: RUF007
    zeros = draw(st.integers(0, 2))
    row = [-c for c in (sp.Poly(rest, x) * sp.Poly((x - top) * x**zeros, x)).all_coeffs()[1:]]
    survival = [draw(positive_chances) for _ in row[1:]]
    model = sl.Leslie([c / sp.prod(survival[:k]) for k, c in enumerate(row)], survival)
    blocks = [1, zeros, *(k for piece, k in powers.items() for _ in range(sp.degree(piece)))]
    return model, sorted(filter(None, blocks), reverse=True)


@st.composite
def planted_matrices(draw):
    """A rational matrix similar to companion blocks of chosen powers of irreducibles, and its Jordan block sizes."""
    pieces = st.sampled_from([x, x - 1, x + 1, x**2 + 1, x**2 - 2, x**3 - x - 1])
    chosen = draw(st.lists(st.tuples(pieces, st.integers(1, 3)), min_size=1, max_size=4))
    chosen += chosen[: draw(st.integers(0, 1))]
    while sum(sp.degree(piece) * k for piece, k in chosen) > 9:
        chosen.pop()
    matrix = sp.diag(*(sp.Matrix.companion(sp.Poly(piece**k, x)) for piece, k in chosen))
    index = st.integers(0, matrix.rows - 1)
    for i, j, c in draw(st.lists(st.tuples(index, index, st.integers(-2, 2)), max_size=8)):
        if i != j:
            matrix[i, :] += c * matrix[j, :]
            matrix[:, j] -= c * matrix[:, i]
    return matrix, sorted((k for piece, k in chosen for _ in range(sp.degree(piece))), reverse=True)


def block_sizes(form):
    """The sizes of the blocks of a Jordan matrix, largest first, after checking that it is one."""
    sizes = [1]
    for i in range(form.rows - 1):
        assert form[i, i + 1] in (0, 1)
        if form[i, i + 1]:
            assert form[i, i] == form[i + 1, i + 1]
            sizes[-1] += 1
        else:
            sizes.append(1)
    assert all(j - i in (0, 1) for i, j in form.todok())
    return sorted(sizes, reverse=True)


def is_invertible(matrix):
    """By a determinant in mpmath at 60 digits, far from zero."""
    import mpmath

    with mpmath.workdps(60):
        return abs(mpmath.det(mpmath.matrix(matrix.evalf(60).tolist()))) > mpmath.mpf(10) ** -35
