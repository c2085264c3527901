"""The demographic methods of the models."""

from __future__ import annotations

from symleslie.models.base import ModelBase


class DemographyMethods(ModelBase):
    """Those that every model has."""


class LeslieDemographyMethods(ModelBase):
    """Those that need age classes."""
