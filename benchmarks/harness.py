"""Fresh models, cold caches and medians."""

from __future__ import annotations

import functools
import gc
import random
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy

Rates = tuple[list[str], list[str]]


def random_rates(order: int, seed: int) -> Rates:
    """Four-decimal fertilities, the first quarter zero, and five-decimal survivals between 0.9 and 1."""
    draw = random.Random(f"{order} {seed}")
    fertility = ["0" if x < order // 4 else f"{draw.randint(1, 20_000) / 10_000:.4f}" for x in range(order)]
    return fertility, [f"{draw.randint(90_000, 100_000) / 100_000:.5f}" for _ in range(order - 1)]


def forget() -> None:
    """Empty SymPy's caches and ours."""
    sympy.core.cache.clear_cache()
    for name, module in list(sys.modules.items()):
        if name.startswith("symleslie"):
            for value in vars(module).values():
                if isinstance(value, functools._lru_cache_wrapper):
                    value.cache_clear()
    gc.collect()


def timed(job: Callable[[int], Any], repeats: int) -> tuple[float, list[Any]]:
    """The median wall time of ``job(seed)`` over seeds from 0, and the results."""
    times, results = [], []
    for seed in range(repeats):
        forget()
        start = time.perf_counter()
        results.append(job(seed))
        times.append(time.perf_counter() - start)
    return statistics.median(times), results


def check(condition: object, what: str) -> None:
    if not condition:
        raise SystemExit(f"the answers disagree: {what}")


@dataclass(frozen=True)
class Row:
    job: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    limit: float | None = None  # the target: the largest ratio of our figure to theirs
    unit: str = "s"

    def _shown(self, value: float) -> str:
        if self.unit == "s" and value < 1:
            return f"{1000 * value:.3g} ms"
        return f"{value:.3g} {self.unit}" if value < 100 else f"{value:.0f} {self.unit}"

    def __str__(self) -> str:
        cells = [self.job, self._shown(self.ours), self.peer, "", "", ""]
        if self.theirs is not None:
            ratio = self.ours / self.theirs
            cells[3:5] = self._shown(self.theirs), f"{ratio:.2g}" if ratio < 10 else f"{ratio:.0f}"
            if self.limit is not None:
                cells[5] = f"≤ {self.limit:g}: " + ("met" if ratio <= self.limit else "**missed**")
        return "| " + " | ".join(cells) + " |"


HEADER = "| Job | symleslie | Peer | Peer's figure | Ratio | Target |\n|---|--:|---|--:|--:|---|"
