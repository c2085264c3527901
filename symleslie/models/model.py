"""The methods that Leslie and general models share."""

from __future__ import annotations

from symleslie.models.demography import DemographyMethods
from symleslie.models.projection import ProjectionMethods
from symleslie.models.spectral import SpectralMethods


class Model(SpectralMethods, DemographyMethods, ProjectionMethods):
    """The common base of `Leslie` and `MatrixModel`."""
