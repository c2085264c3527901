"""Mahato and Datta (undated)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import sympy as sp

from symleslie import examples
from symleslie.claims.papers.findings import Finding, fact, figure, judged, shown
from symleslie.claims.verify import verify
from symleslie.exact.ask import compare
from symleslie.models import baselines
from symleslie.models.matrix_model import MatrixModel

TITLE = "B. Mahato and S. Datta (undated), Study of population growth and intrinsic growth rate"


def findings() -> Iterator[Finding]:
    census = baselines.extrapolation((1936, 156_715), (1946, 185_215), 1950)
    yield figure("Extrapolation", "The estimate for 1950 is", "196,615", census)

    model = examples.mahato_datta()
    root = "1.0968356"
    yield figure("Example", "The dominant root is", root, model.growth_rate())
    coded = MatrixModel([[0, 1, "1.5", "0.2"], ["0.8", 0, 0, 0], [0, "0.5", 0, 0], [0, 0, 0, "0.25"]])
    yield figure("Code", "With 0.25 on the diagonal, as in the code, it is", root, coded.growth_rate())
    yield figure("Example", f"r = ln {root} is", "0.04", "log(x)", x=root)
    yield figure("Example", "To base 10, that logarithm is", "0.04", "log(x)/log(10)", x=root)

    rates = [model.step_growth_rate([45, 18, 11, 4], t) for t in range(5)]
    falling = all(a >= b for a, b in pairwise(rates))
    yield fact("Growth rate", "λₜ falls monotonically.", falling, f"On its own example it runs {shown(rates, 6)}.")

    claim = "Every Leslie matrix has a strictly dominant root."
    yield judged("Theorem", claim, verify(lambda leslie: sp.S(leslie.is_primitive())))
    moduli = [abs(eigenvalue) for eigenvalue in examples.beetle().eigenvalues()]
    claim = "So has Bernardelli's beetle."
    yield fact("Theorem", claim, compare(moduli[0], moduli[1]) > 0, f"The moduli of its roots are {shown(moduli, 4)}.")

    grows, declines = "sum(A @ w) > sum(w)", "sum(A @ w) < sum(w)"
    yield judged("Theorem", "λ ≤ 1 means growth.", verify(grows, assuming="lam < 1"))
    yield judged("Theorem", "λ ≥ 1 means decline.", verify(declines, assuming="lam > 1"))
    swapped = verify(f"iff(lam > 1, {grows}) and iff(lam < 1, {declines})")
    yield judged("Theorem", "With the signs swapped: λ > 1 means growth, and λ < 1 decline.", swapped)
