"""The demographic methods of the models."""

from __future__ import annotations

from symleslie.models.base import ModelBase
from symleslie.models.lifespan import LifespanMethods
from symleslie.models.perturbation import PerturbationMethods


class DemographyMethods(PerturbationMethods, LifespanMethods):
    """Those that every model has."""


class LeslieDemographyMethods(ModelBase):
    """Those that need age classes."""
