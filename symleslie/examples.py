"""Models from the literature, each with its source."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from symleslie.models.leslie import Leslie
from symleslie.models.matrix_model import MatrixModel

if TYPE_CHECKING:
    from symleslie.models.life_table import LifeTable
    from symleslie.models.ziebur import Ziebur

__all__ = ["beetle", "beetle_damped", "brown", "mahato_datta", "rat", "rat_life_table", "rat_matrix", "ziebur"]


def rat() -> Leslie:
    """Leslie's brown rat in canonical form, by months of 30 days (Leslie 1945, Table 5, the matrix B)."""
    first_row = (
        "0 0 0.3741 1.4089 2.0517 2.3756 2.4682 2.5059 2.4293 2.2698 2.0202 "
        "1.7454 1.5648 1.3332 1.0885 0.8141 0.5907 0.3659 0.1888 0.0630 0.0022"
    )
    return Leslie(first_row.split(), [1] * 20)


def rat_life_table() -> LifeTable:
    """The life table and fertility of Leslie's brown rat, by months of 30 days (Leslie 1945, Table 4).

    The first two months are in halves. The table stops at 21 months, when breeding ends and 0.54859 are still alive.
    """
    from symleslie.models.life_table import LifeTable

    lx = (
        "1 .88706 .85882 .85176 .85 .84945 .84871 .84772 .84638 .84458 .84217 .83893 "
        ".83459 .82881 .82113 .81098 .79768 .78039 .75821 .73018 .69548 .65354 .60434"
    )
    Lx = (
        ".46544 .43489 .42725 .42534 .84973 .84910 .84824 .84708 .84553 .84344 .84063 .83687 "
        ".83184 .82515 .81629 .80463 .78940 .76975 .74472 .71342 .67512 .62953 .57696"
    )
    mx = (
        "0 0 0 0 0 1.1342 2.0797 2.6596 2.8690 2.9692 2.9535 2.8143 "
        "2.6114 2.2455 2.0533 1.7971 1.5561 1.2175 0.9548 0.6610 0.4043 0.1846 0.0435"
    )
    return LifeTable([0, "1/2", 1, "3/2", *range(2, 21)], lx=lx.split(), Lx=Lx.split(), mx=mx.split())


def rat_matrix() -> Leslie:
    """Leslie's brown rat with its mortality (Leslie 1945, Tables 4 and 5, the matrix A).

    The fertilities are those of Table 5, and the survivals are Lₓ₊₁/Lₓ from Table 4, unrounded.
    """
    fertility = (
        "0 0 0.3964 1.4939 2.1777 2.5250 2.6282 2.6749 2.6018 2.4419 2.1865 "
        "1.9044 1.7259 1.4918 1.2415 0.9522 0.7141 0.4618 0.2518 0.0901 0.0035"
    )
    return Leslie(fertility.split(), rat_life_table().leslie().survival)


def beetle() -> Leslie:
    """Bernardelli's beetle, which breeds once, in its third year (Bernardelli 1941, as read by Leslie 1945, §14)."""
    return Leslie([0, 0, 6], ["1/2", "1/3"])


def beetle_damped() -> Leslie:
    """Bernardelli's beetle with its 6 offspring read as a yearly rate, so that its waves fade (Leslie 1945, §14)."""
    return Leslie([0, 1, 3], ["1/2", "1/3"])


def mahato_datta() -> Leslie:
    """The worked example of Mahato and Datta (undated), in four age classes of 15 years."""
    return Leslie([0, 1, "1.5", "0.2"], ["0.8", "0.5", "0.25"], names=["0-14", "15-29", "30-44", "45-59"], time_step=15)


def brown() -> Ziebur:
    """Four classes as in Brown (1986), three of them lasting 2, 3 and 4 years. The rates are made up: he gives none."""
    from symleslie.models.ziebur import Ziebur

    return Ziebur(births=[0, "0.4", "0.6", "0.1"], deaths=["0.3", "0.1", "0.15", "0.4"], durations=[2, 3, 4])


def ziebur() -> MatrixModel:
    """Ziebur's matrix in four classes (Brown 1986, eq. 2.3), with the made-up rates of the example `brown`."""
    return brown().model()


#: The examples that the command line knows by name. The first line of each docstring is its source.
_BY_NAME: dict[str, Callable[[], object]] = {
    example.__name__.replace("_", "-"): example
    for example in (rat, rat_matrix, beetle, beetle_damped, mahato_datta, ziebur)
}
