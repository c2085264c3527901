"""Freese and Johnson (1974)."""

from __future__ import annotations

from collections.abc import Iterator

from symleslie.claims.papers.findings import Finding, judged, theorem
from symleslie.claims.theorems import library
from symleslie.claims.verify import verify

TITLE = "R. Freese and C. R. Johnson (1974), Comments on the discrete matrix model of population dynamics"


def findings() -> Iterator[Finding]:
    yield theorem("§1", library["fertile_block"])._noting("They credit it to Parlett (1970).")
    yield theorem("Theorem 1", library["perron_frobenius"])
    yield theorem("Theorem 2", library["rouche_inequality"])
    yield theorem("§1", library["row_sum_bounds"])
    yield theorem("§1", library["column_sum_bounds"])
    yield theorem("Theorem 3", library["sharpened_row_bounds"])._damaged(
        "This is a reconstruction: the scan has lost the inequality."
    )
    yield theorem("§1", library["gcd_criterion"])._noting("They leave the criterion to Sykes (1969).")
    yield theorem("§2", library["damped_oscillation"])
    yield theorem("§2, eqs 10–11", library["harmonics"])._damaged("Equation 10 is damaged in the scan.")
    yield theorem("§2, eqs 13–15", library["repeated_root_waves"])._damaged(
        "Equation 15 is damaged in the scan; this form follows from equation 14."
    )
    yield theorem("Theorem 4", library["constant_matrix"])
    yield theorem("Theorem 5", library["sign_of_growth"])
    printed = "iff(lam > 1, R0 > lam) and iff(lam < 1, R0 < lam)"
    yield judged("Theorem 5", "λ > 1 exactly when NRR > λ, and λ < 1 exactly when NRR < λ.", verify(printed))
    yield judged("Theorem 5", "With one class, NRR = λ.", verify("R0 == lam", orders=1))
    yield judged("Theorem 5", "The theorem, from order 2.", library["reproduction_beyond_growth"].verify())
