"""Lewis (1942)."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from symleslie.claims.papers.findings import Finding, fact, judged, shown, theorem
from symleslie.claims.theorems import library
from symleslie.claims.verify import verify
from symleslie.exact.ask import compare
from symleslie.models.leslie import Leslie

TITLE = "E. G. Lewis (1942), On the generation and growth of a population"


def findings() -> Iterator[Finding]:
    scanned = verify("(A**3)[1, 0] == P[0]*F[0]**2 + F[1]*P[1]**2", orders=4)
    yield judged("§2", "The second class at t = 3 is s₁f₁² + f₂s₂².", scanned)._perhaps_misread(
        "with f₂s₁² for f₂s₂² the table is right."
    )
    yield judged("§2", "The cohort table for t = 0 to 3, with f₂s₁² there.", library["cohort_table"].verify())
    yield theorem("§3", library["characteristic_equation"])
    yield theorem("§4", library["cayley_hamilton"])
    yield theorem("§4", library["pure_periodicity"])
    yield theorem("§5", library["unique_positive_root"])
    yield theorem("§5", library["strict_dominance"])

    def primitive_or_periodic(model: Leslie) -> sp.Basic:
        return sp.Or(sp.S(model.is_primitive()), sp.And(*(sp.Eq(f, 0) for f in model.fertility[:-1])))

    claim = "The positive root is strictly dominant unless only the last class breeds."
    yield judged("§5", claim, verify(primitive_or_periodic))._noting(
        "Lewis allows f = 0 in §3 but takes every f > 0 in §5. With zeros, the criterion is the greatest common "
        "divisor of the fertile ages."
    )
    first, second, *_ = Leslie([0, 1, 0, 4], ["1/2"] * 3).eigenvalues()
    claim = "So it is for fertility (0, 1, 0, 4) and survival 1/2."
    yield fact("§5", claim, compare(abs(second), first) < 0, f"The two leading roots are {shown([first, second], 4)}.")
    yield theorem("§6", library["stable_ratios"])
    yield theorem("§7", library["euler_lotka"])
    yield theorem("§7", library["sign_of_growth"])
