"""The theorems of the papers, each with its statement, hypotheses, source, property test and broken twin.

``library`` maps names to theorems, and each is also an attribute of this module.

>>> import symleslie as sl
>>> sl.theorems.sign_of_growth.verify().orders is None  # for every order
True
>>> sl.theorems.sign_of_growth.twin.verify().status
'refuted'
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

from symleslie.claims.theorems import _cohorts, _forms, _growth, _spectrum, _waves
from symleslie.claims.theorems._theorem import Theorem

library: Mapping[str, Theorem] = MappingProxyType(
    {theorem.name: theorem for part in (_growth, _forms, _spectrum, _waves, _cohorts) for theorem in part.THEOREMS}
)
globals().update(library)

__all__ = ["Theorem", "library"]
__all__ += list(library)
