"""Models from the literature, each with its source."""

from __future__ import annotations

from collections.abc import Callable

from symleslie.models.leslie import Leslie

__all__ = ["beetle", "beetle_damped", "mahato_datta", "rat"]


def rat() -> Leslie:
    """Leslie's brown rat in canonical form, by months of 30 days (Leslie 1945, Table 5, the matrix B)."""
    first_row = (
        "0 0 0.3741 1.4089 2.0517 2.3756 2.4682 2.5059 2.4293 2.2698 2.0202 "
        "1.7454 1.5648 1.3332 1.0885 0.8141 0.5907 0.3659 0.1888 0.0630 0.0022"
    )
    return Leslie(first_row.split(), [1] * 20)


def beetle() -> Leslie:
    """Bernardelli's beetle, which breeds once, in its third year (Bernardelli 1941, as read by Leslie 1945, §14)."""
    return Leslie([0, 0, 6], ["1/2", "1/3"])


def beetle_damped() -> Leslie:
    """Bernardelli's beetle with its 6 offspring read as a maternal frequency, so that its waves fade (Leslie 1945, §14)."""
    return Leslie([0, 1, 3], ["1/2", "1/3"])


def mahato_datta() -> Leslie:
    """The worked example of Mahato and Datta (undated), in four age classes of 15 years."""
    return Leslie([0, 1, "1.5", "0.2"], ["0.8", "0.5", "0.25"], names=["0-14", "15-29", "30-44", "45-59"], time_step=15)


#: The examples that the command line knows by name. The first line of each docstring is its source.
_BY_NAME: dict[str, Callable[[], object]] = {
    example.__name__.replace("_", "-"): example for example in (rat, beetle, beetle_damped, mahato_datta)
}
