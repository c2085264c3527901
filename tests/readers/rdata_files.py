"""Small invented databases in R's serialization format ("R Internals", §1.8), in both layouts."""

import gzip
import math
import struct

NA = math.nan


def _int(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def _char(text):
    return _int(9, -1) if text is None else _int(0x8009, len(text.encode())) + text.encode()


def _pairs(pairs):
    return b"".join(_int(0x402, 1) + _char(tag) + value for tag, value in pairs.items()) + _int(254)


def _vector(kind, length, body, attributes):
    return _int(kind | (0x200 if attributes else 0), length) + body + (_pairs(attributes) if attributes else b"")


def _strings(texts):
    return _vector(16, len(texts), b"".join(map(_char, texts)), {})


def _factor(texts):
    levels = sorted(set(texts))
    return _vector(13, len(texts), _int(*(levels.index(x) + 1 for x in texts)), {"levels": _strings(levels)})


def _list(values):
    named = isinstance(values, dict)
    body = b"".join(values.values() if named else values)
    return _vector(19, len(values), body, {"names": _strings(list(values))} if named else {})


def _matrix(rows):
    entries = [x for column in zip(*rows) for x in column]
    shape = _vector(13, 2, _int(len(rows), len(rows)), {})
    return _vector(14, len(entries), struct.pack(f">{len(entries)}d", *entries), {"dim": shape})


def _s4(slots):
    return _int(0x319) + _pairs(slots)


def record(species, A, U, F, C=((0, 0), (0, 0)), split="Divided"):
    return species, split, {"matA": A, "matU": U, "matF": F, "matC": C}


def database(records, layout="list", compress=gzip.compress):
    species, splits, parts = zip(*records)
    metadata = {"SpeciesAccepted": _strings(species), "MatrixSplit": _factor(splits)}
    matrices = [{name: _matrix(rows) for name, rows in part.items()} for part in parts]
    classes = _list({"MatrixClassAuthor": _strings(["young", "âgé"])})
    if layout == "list":
        columns = {"mat": _list(list(map(_list, matrices))), "matrixClass": _list([classes] * len(parts))}
        top = _list({"metadata": _list(metadata), **columns})
    else:
        top = _s4({"data": _list({"mat": _list([_s4(m | {"matrixClass": classes}) for m in matrices]), **metadata})})
    return compress(b"RDX2\nX\n" + _int(2, 0x30600, 0x20300) + _pairs({"db": top}))


RECORDS = [
    record("Aus_bus", [[0, 2], [0.5, 0]], [[0, 0], [0.5, 0]], [[0, 2], [0, 0]]),
    record("Aus bus subsp. cus", [[0, 3], [0.1, 0.75]], [[0, 0], [0.1, 0.5]], [[0, 3], [0, 0]], [[0, 0], [0, 0.25]]),
    record("Dus eus", [[0, NA], [0.5, 0]], [[0, 0], [0.5, 0]], [[0, NA], [0, 0]]),
    record("=Fus gus", [[0, 8], [0.5, 0]], *[[[NA, NA], [NA, NA]]] * 3, split="Indivisible"),
]
