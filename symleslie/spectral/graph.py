"""The life-cycle graph: an arrow runs from class j to class i where entry (i, j) is not zero."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from sympy.utilities.iterables import strongly_connected_components


class Graph:
    def __init__(self, order: int, entries: Iterable[tuple[int, int]]) -> None:
        self.order = order
        self.successors: list[list[int]] = [[] for _ in range(order)]
        for i, j in entries:
            self.successors[j].append(i)

    def distances(self, sources: Iterable[int], within: Iterable[int] | None = None) -> dict[int, int]:
        """The number of steps to each class that can be reached."""
        allowed = range(self.order) if within is None else set(within)
        found = dict.fromkeys(sources, 0)
        queue = list(found)
        for j in queue:
            for i in self.successors[j]:
                if i not in found and i in allowed:
                    found[i] = found[j] + 1
                    queue.append(i)
        return found

    @cached_property
    def components(self) -> list[list[int]]:
        """The largest sets of classes that all lead to one another."""
        arrows = [(j, i) for j, targets in enumerate(self.successors) for i in targets]
        return [sorted(component) for component in strongly_connected_components((range(self.order), arrows))]

    @property
    def is_irreducible(self) -> bool:
        """Does every class lead to every class, itself included? So the 1×1 zero matrix is reducible."""
        return len(self.components) == 1 and bool(self.successors[0])

    @cached_property
    def has_cycle(self) -> bool:
        return len(self.components) < self.order or any(j in targets for j, targets in enumerate(self.successors))

    def period(self, component: list[int]) -> int:
        """The greatest common divisor of the lengths of the component's cycles; 0 if it has none."""
        level = self.distances(component[:1], component)
        return math.gcd(*(level[j] + 1 - level[i] for j in component for i in self.successors[j] if i in level))
