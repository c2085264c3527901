"""Which formulas show each kind of model and result."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import singledispatch
from typing import Any

import sympy as sp

from symleslie.display import Displayable
from symleslie.errors import InvalidInput
from symleslie.exact.limits import brief
from symleslie.exact.numbers import to_complex
from symleslie.models.base import ModelBase
from symleslie.models.leslie import Leslie
from symleslie.render.document import Formula, Math
from symleslie.render.matrices import kept


@singledispatch
def formulas_of(value: Any, most: int | None) -> list[Formula]:
    """The lines that show a value. Of a long list at `most` so many entries are shown.

    A class of a higher layer may give its own lines through a method ``_formulas_``.
    """
    if hasattr(type(value), "_formulas_"):
        return value._formulas_()
    if (part := _single(value)) is not None:
        return [Formula(part)]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = [field.name for field in dataclasses.fields(value) if field.repr and not field.name.startswith("_")]
        return fields(value, names, most)
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return fields(value, value._fields, most)
    if isinstance(value, Mapping):
        pairs = list(value.items())
        return [
            line
            for k in kept(len(pairs), most)
            for line in (
                [DOTS] if k is None else labelled((_single(pairs[k][0]) or brief(pairs[k][0]), ": "), pairs[k][1], most)
            )
        ] or [Formula("none")]
    if isinstance(value, Sequence | range) and not isinstance(value, bytes):
        return _sequence(value, most)
    if hasattr(value, "tolist"):
        return formulas_of(value.tolist(), most)
    if isinstance(value, Displayable):
        return [Formula(repr(value))]
    raise InvalidInput(f"cannot write {brief(value)} as LaTeX; expected a model, a result or a SymPy expression")


DOTS = Formula(Math("⋮"))


def _single(value: Any) -> Any:
    """The value as one part of a formula, or None if it needs more."""
    if isinstance(value, sp.Basic | sp.MatrixBase) and not isinstance(value, sp.Tuple | sp.logic.boolalg.BooleanAtom):
        return value
    if isinstance(value, str):
        return value
    if value is None or isinstance(value, bool | sp.logic.boolalg.BooleanAtom):
        return str(value).lower()
    if isinstance(value, float):
        return sp.Float(repr(float(value)), max(len(repr(float(value)).split("e")[0].replace(".", "").lstrip("-0")), 1))
    return to_complex(value, "the value") if isinstance(value, numbers.Complex | Decimal) else None


def _sequence(values: Sequence[Any], most: int | None) -> list[Formula]:
    shown = [Math("…") if k is None else values[k] for k in kept(len(values), most)]
    parts = [x if isinstance(x, Math) else _single(x) for x in shown]
    if all(part is not None and not isinstance(part, sp.MatrixBase | sp.Rel) for part in parts):
        return [Formula(*[x for part in parts for x in (",", part)][1:] or ["none"])]
    return [line for x in shown for line in ([DOTS] if isinstance(x, Math) else formulas_of(x, most))]


def labelled(label: Sequence[Any], value: Any, most: int | None) -> list[Formula]:
    """The value after a label: on the same line if it takes one line, and otherwise below."""
    lines = formulas_of(value, most)
    return [Formula(*label, *lines[0].parts)] if len(lines) == 1 else [Formula(*label), *lines]


def fields(value: Any, names: Sequence[str], most: int | None) -> list[Formula]:
    """One attribute after another, but for those that are None."""
    found = [(name.replace("_", " ") + ": ", getattr(value, name)) for name in names]
    return [line for label, x in found if x is not None for line in labelled([label], x, most)]


@formulas_of.register
def _model(model: ModelBase, most: int | None) -> list[Formula]:
    lines = [Formula(Math("A"), "=", model.matrix)]
    if not isinstance(model, Leslie) and model.reproduction is not None:
        lines = [Formula(Math("A"), "=", Math("U + F"))]
        lines += [Formula(Math("U"), "=", model.transitions), Formula(Math("F"), "=", model.reproduction)]
    if model.names is not None:
        lines += labelled(["classes: "], model.names, most)
    return lines + ([] if model.time_step == 1 else [Formula("time step: ", model.time_step)])
