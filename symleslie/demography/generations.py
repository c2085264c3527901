"""The length of a generation, and the entropy of the ages of ancestors."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from symleslie.demography.chain import Chain
from symleslie.demography.perturbation import flows, maternal_ages
from symleslie.errors import Undecided, Undefined
from symleslie.spectral.arithmetic import Number
from symleslie.spectral.general import General
from symleslie.spectral.perron import LesliePerron, Perron


def mean_age_of_mothers(perron: Perron, reproduction: General) -> Number:
    """λ v·w / (vFw)."""
    if isinstance(perron, LesliePerron):
        return perron.pairing
    v, w, pairing = perron.left, perron.right, perron.pairing
    births = perron.total(v[i] * perron.number(f) * w[j] for (i, j), f in reproduction.entries.items())
    if births == 0:
        raise Undefined("there are no generations: the part of the life cycle that sets the growth rate has no births")
    return perron.root * pairing / perron.divisor(births)


def cohort_moments(transitions: General, reproduction: General) -> dict[int, tuple[sp.Expr, sp.Expr]]:
    """For each class of newborns: its lifetime offspring 1ᵀFN, and the same weighted by the mother's age, 1ᵀFN²."""
    chain = Chain(transitions, reproduction.entries.values())
    fertility: dict = {}
    for (_, j), f in reproduction.entries.items():
        fertility[j] = fertility.get(j, chain.field.zero) + chain.field.element(f)
    moments = {}
    for newborn in sorted({i for i, _ in reproduction.entries}):
        visits = chain.visits({newborn: chain.field.one})
        offspring, aged = chain.total(visits, fertility), chain.total(chain.visits(visits), fertility)
        moments[newborn] = chain.expression(offspring), chain.expression(aged)
    return moments


def cohort_mean_age(
    moments: dict[int, tuple[sp.Expr, sp.Expr]], cohort: dict[int, Number], number: Callable[[sp.Expr], Number]
) -> Number:
    """The mean age of mothers at the births of a cohort, given by its size in each class of newborns."""
    breeders = [(size, *moments[i]) for i, size in cohort.items() if not size == 0 and moments[i][0] != 0]  # noqa: SIM201
    if not breeders:
        raise Undefined("there is no cohort generation time: newborns never have offspring")
    if any(offspring is sp.oo for _, offspring, _ in breeders):
        raise Undefined("there is no cohort generation time: a class that never dies has offspring without end")
    aged = sum(size * number(aged) for size, _, aged in breeders)
    return aged / sum(size * number(offspring) for size, offspring, _ in breeders)


def stable_newborns(perron: Perron, reproduction: General) -> dict[int, Number]:
    """Fw, on any scale."""
    newborns: dict[int, Number] = {}
    for (i, j), f in reproduction.entries.items():
        newborns[i] = newborns.get(i, 0) + perron.number(f) * perron.right[j]
    return newborns


def entropy_rate(perron: Perron) -> Number:
    """−Σ eᵢⱼ log pᵢⱼ, where e is the elasticity and pᵢⱼ = aᵢⱼwⱼ/(λwᵢ) the chance that one in i came from j."""
    if isinstance(perron, LesliePerron):
        return _maternal_entropy(perron) / perron.pairing
    if perron._is_open:
        raise Undecided("the entropy depends on which part of the life cycle dominates, and so on the symbols")
    shares, w = flows(perron), perron.right
    sources: dict[int, list[int]] = {}
    for (i, j), share in shares.items():
        if not share == 0:  # noqa: SIM201  (an undecided ball is neither == nor !=)
            sources.setdefault(i, []).append(j)
    return -perron.total(
        shares[i, j] * perron.log(perron.entries[i, j] * w[j] / (perron.root * w[i]))
        for i, origins in sources.items()
        if len(origins) > 1
        for j in origins
    )


def _maternal_entropy(perron: LesliePerron) -> Number:
    chances = maternal_ages(perron).values()
    return -perron.total(p * perron.log(p) for p in chances if len(chances) > 1)


def demetrius_entropy(perron: Perron, reproduction: General) -> Number:
    """The entropy rate times the mean age of mothers."""
    if isinstance(perron, LesliePerron):
        return _maternal_entropy(perron)
    return mean_age_of_mothers(perron, reproduction) * entropy_rate(perron)
