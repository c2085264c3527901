"""One entry point for every kind of source."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import symleslie
from symleslie.models.leslie import Leslie
from symleslie.models.matrix_model import MatrixModel


def read(
    source: Any,
    *,
    census: str | None = None,
    reproduction: Any = None,
    row: int | None = None,
    species: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Leslie | MatrixModel:
    """The model in a file."""
    rows = [r for r in csv.reader(Path(source).read_text().splitlines()) if r]
    if "age" not in rows[0]:
        return MatrixModel(rows)
    columns = dict(zip(rows[0], zip(*rows[1:])))
    if "survival" in columns:
        return Leslie(columns["fertility"], columns["survival"][:-1])
    table = symleslie.LifeTable(columns["age"], lx=columns.get("lx"), Lx=columns.get("nLx"), mx=columns["mx"])
    return table.leslie(census=census)
