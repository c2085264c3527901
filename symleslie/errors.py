"""The errors that symleslie raises."""

from __future__ import annotations

from typing import Any


class SymleslieError(Exception):
    """The base of every error that symleslie raises."""


class InvalidInput(SymleslieError, ValueError):
    """An argument, a cell or a file cannot be used. The message names the place, the value and what was expected."""


class Undefined(SymleslieError):
    """The quantity does not exist for this model. The message says why."""


class Undecided(SymleslieError):
    """The answer depends on the symbols, or could not be established.

    ``condition`` is the SymPy relation on which it depends, where that is known, and otherwise None.
    """

    def __init__(self, message: str, condition: Any = None) -> None:
        super().__init__(message)
        self.condition = condition
