"""Telling when a function has asked a symbolic model something whose answer holds only for most values.

A symbolic model is called diagonalisable, for instance, though some values make its roots meet. No proof may rest on
such an answer.
"""

from __future__ import annotations

from typing import Any

from symleslie.models.leslie import Leslie
from symleslie.models.model import Model

#: Right wherever the symbolic rates are positive and the result has a value.
_FOR_ANY_MODEL = frozenset(
    {"order", "matrix", "transitions", "reproduction", "names", "time_step", "free_symbols", "subs"}
    | {"charpoly", "determinant", "inverse", "adjugate", "resolvent", "discriminant", "power", "project"}
    | {"growth_rate", "intrinsic_rate", "is_irreducible", "step_growth_rate", "project_rows", "contributions"}
)
_IF_IRREDUCIBLE = frozenset(
    {"stable_distribution", "reproductive_value", "sensitivity", "elasticity", "is_primitive", "imprimitivity_index"}
    | {"growth_sign", "keyfitz_delta", "inertia", "reactivity"}
)
_IF_LESLIE = _IF_IRREDUCIBLE | frozenset(
    {"fertility", "survival", "survivorship", "net_maternity", "euler_lotka", "net_reproductive_rate"}
    | {"gross_reproductive_rate", "maternity_cumulants", "generation_time", "demetrius_entropy", "momentum"}
    | {"fundamental_matrix", "life_expectancy", "lifespan_variance", "age_at_maturity", "growth_bounds"}
    | {"fertile_block", "partition", "canonical_form", "canonical_transform", "with_survival"}
)
#: The roots of one factor come in their true order.
_IF_ONE_FACTOR = frozenset({"eigenvalues", "damping_ratio"})


def watched(model: Model, *, one_factor: bool) -> tuple[Model, list[str]]:
    """A copy of the model, and a list to which it adds each other method that it or a model made from it is asked."""
    safe = _FOR_ANY_MODEL | (_IF_ONE_FACTOR if one_factor else frozenset())
    safe |= _IF_LESLIE if isinstance(model, Leslie) else _IF_IRREDUCIBLE if model.is_irreducible() else frozenset()
    asked: list[str] = []

    def attribute(self: Model, name: str) -> Any:
        if name[0] != "_" and name not in safe:
            asked.append(name)
        return object.__getattribute__(self, name)

    kind = type(type(model).__name__, (type(model),), {"__getattribute__": attribute})
    return kind(**model._arguments()), asked if model.free_symbols else []
