"""Models and floating-point references for the demographic tests."""

import numpy as np
import sympy as sp

import symleslie as sl

LESLIE = sl.Leslie([0, 1, "1.5", "0.2"], ["0.8", "0.5", "0.25"])
STAGES = sl.MatrixModel(
    transitions=[["0.1", 0, 0], ["0.5", "0.2", "0.1"], [0, "0.3", "0.6"]],
    reproduction=[[0, 0, "1.6"], [0, 0, "0.4"], [0, 0, 0]],
)
#: One model for each route through the code.
MODELS = {
    "leslie": LESLIE,
    "post-reproductive ages": sl.Leslie([0, 2, 1, 0, 0], ["0.9", "0.8", "0.7", "0.6"]),
    "zero survival": sl.Leslie(["1/2", 2, 3, 2], ["1/2", 0, "1/2"]),
    "double negative root": sl.Leslie([0, 3, 4], [1, "1/2"]),
    "irrational rates": sl.Leslie(["1/2", "sqrt(2)", 1], ["exp(-1/2)", "1/2"]),
    "one class": sl.Leslie(["3/2"], []),
    "stages": STAGES,
    "quadratic stages": sl.MatrixModel(transitions=[["1/4", 0], ["1/2", "2/3"]], reproduction=[[0, 1], [0, 0]]),
    "reducible stages": sl.MatrixModel(
        transitions=[[0, 0, 0], ["0.5", "0.4", 0], [0, "0.3", "0.7"]],
        reproduction=[["0.2", 3, 0], [0, 0, 0], [0, 0, 0]],
    ),
}


def general(model):
    """The same rates without the Leslie shape."""
    return sl.MatrixModel(transitions=model.transitions, reproduction=model.reproduction)


def floats(value):
    return np.array(value.evalf(20).tolist(), dtype=float) if isinstance(value, sp.MatrixBase) else float(value)


def dominant(matrix):
    """λ and its right vector, summing to 1."""
    values, vectors = np.linalg.eig(matrix)
    k = np.argmax(values.real)
    return values[k].real, vectors[:, k].real / vectors[:, k].real.sum()


def assert_both(quantity, expected, tolerance=1e-9):
    """The exact result and the one with digits both match a floating-point reference."""
    for value in (quantity(), quantity(digits=15)):
        np.testing.assert_allclose(np.ravel(floats(value)), np.ravel(expected), rtol=tolerance, atol=tolerance)
