"""How an object shows itself in a notebook, without the lower layers importing the renderer."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """Jupyter shows these as mathematics. The package installs the renderer when it is imported."""

    __slots__ = ()
    _renderer: ClassVar[Callable[[object], str | None]]

    def _repr_latex_(self) -> str | None:
        return Displayable._renderer(self)
