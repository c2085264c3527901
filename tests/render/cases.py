"""Models and results of every kind, for the tests that print them all."""

import random

import sympy as sp

import symleslie as sl

AWKWARD_NAMES = ["egg_1 & 50% #2", r"\input{x} $a^2$ ~", "Zoë café Dvořák", "<b>|x|</b> [y] 幼虫"]


def model_of(case):
    return sl.Leslie(case["fertility"], case["survival"]) if "fertility" in case else sl.MatrixModel(case["A"])


def random_leslie(order):
    draw = random.Random(order)
    fertility = [0 if x < order // 4 else f"{draw.uniform(0.01, 1):.4f}" for x in range(order)]
    return sl.Leslie(fertility, [f"{draw.uniform(0.9, 1):.5f}" for _ in range(order - 1)])


def named():
    return sl.Leslie([0, 1, 1.5, 0.2], [0.8, 0.5, 0.25], names=AWKWARD_NAMES, time_step=5)


def stages():
    return sl.MatrixModel(
        transitions=[["stay_young", 0], ["grow", "sigma_A"]], reproduction=[[0, "f"], [0, 0]], names=AWKWARD_NAMES[:2]
    )


def displayable():
    """Objects that Jupyter shows."""
    general, repeated, cubic = sl.Leslie.symbolic(3), sl.Leslie([0, 3, 4], [1, 0.5]), sl.Leslie([0, 1, 1], [1, 1])
    derivation = sl.derive(general, "stable_distribution")
    return [
        general,
        named(),
        stages(),
        sl.examples.rat(),
        sl.examples.rat_life_table(),
        sl.Ziebur.symbolic(3),
        general.spectral_decomposition(),
        repeated.spectral_decomposition(),
        cubic.spectral_decomposition(digits=4)[1],
        cubic.waves()[0],
        sl.examples.beetle().waves([3, 0, 0])[0],
        cubic.stable_vectors()[1],
        sl.examples.beetle_damped().project_backward([6, 2, 1], 2),
        sl.confluent_alternant(["a", "b"], [2, 1]),
        cubic.rouche_certificate(2),
        cubic.power_iteration(2)[-1],
        cubic.root_squaring(2)[-1],
        sl.report(named()),
        derivation.steps[1],
        sl.derive(sl.Leslie.symbolic(2), "charpoly"),
    ]


def expressions():
    """Plain SymPy results."""
    general, example, rat = sl.Leslie.symbolic(4), sl.examples.mahato_datta(), sl.examples.rat()
    tail = sl.Leslie([0, 2, 1, 0], [0.9, 0.8, 0.7])
    return [
        sl.Leslie.symbolic(12).charpoly(),
        general.euler_lotka(),
        general.stable_distribution(),
        general.sensitivity(),
        general.discriminant(),
        general.spectral_decomposition().condition,
        general.growth_rate().diff(general.fertility[1]),
        rat.eigenvalues(),
        rat.stable_distribution(),
        rat.elasticity(digits=8),
        example.eigenvalues(digits=100),
        example.project([1, 0, 0, 0], "t", real=True),
        tail.project([1, 0, 0, 1], "t", digits=6),
        tail.jordan_form(),
        sl.Leslie([0, 2, 10, 10, 20], ["1/2", "4/5", "3/4", "1/3"]).jordan_form(real=True)[1],
        sl.Leslie([0, "sqrt(2)", "exp(-1/10)"], [1, 1]).growth_rate(),
        stages().keyfitz_entropy(),
        sl.Ziebur.symbolic(2).class_totals(),
        sl.Ziebur.symbolic(2).birth_recurrences(),
        sl.formulas.sensitivity(),
        sp.Rational(3**200, 7**150),
        sp.Symbol("a&b_%") ** 2 * sp.Symbol("é"),
    ]
