"""The methods that carry a population through time."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symleslie.exact import build
from symleslie.exact.limits import check_digits, whole_number
from symleslie.models.base import ModelBase
from symleslie.spectral import steps


class ProjectionMethods(ModelBase):
    def project(self, initial: Any, t: Any, *, digits: int | None = None) -> sp.ImmutableMatrix:
        """Aᵗ·initial, as a column."""
        return self._stepped([[x] for x in self._vector(initial)], whole_number(t, "t", 0), digits)

    def power(self, t: Any, *, digits: int | None = None) -> sp.ImmutableMatrix:
        """Aᵗ."""
        return self._stepped(sp.eye(self.order).tolist(), whole_number(t, "t", 0), digits)

    def _stepped(self, block: steps.Block, t: int, digits: int | None) -> sp.ImmutableMatrix:
        if digits is not None and not self._shape.symbols and all(x.is_number for row in block for x in row):
            rounded = steps.rounded_steps(self._shape, block, t, check_digits(digits))
            if rounded is not None:
                return build.matrix(rounded)
        return self._rounded(build.matrix(steps.exact_steps(self._shape, block, t)), digits)
