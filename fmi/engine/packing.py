"""Records and arrays as plain bytes: a line of JSON, and the arrays after it. Unlike a pickle, it cannot hold code."""

import io
import json
import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr
from pydantic import BaseModel

_COLLECTIONS = {"list": list, "tuple": tuple, "dict": dict}


def pack(value: Any) -> list[bytes | memoryview]:
    """In parts, to be joined. A dataclass's fields that are not compared are left out."""
    arrays: list[memoryview] = []
    return [json.dumps(_plain(value, arrays), separators=(",", ":")).encode() + b"\n", *arrays]


# Nested, this and `_whole` would each be a cycle, which holds a block's arrays until the next collection.
def _plain(part: Any, arrays: list[memoryview]) -> Any:
    if isinstance(part, Enum):
        return [type(part).__name__, part.value]
    if isinstance(part, np.ndarray):
        arrays.append(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        return ["array", dtype_to_descr(part.dtype), part.shape]
    if isinstance(part, list | tuple):
        return [type(part).__name__, *(_plain(one, arrays) for one in part)]
    if isinstance(part, dict | BaseModel):
        return ["dict", *(_plain(item, arrays) for item in dict(part).items())]
    if is_dataclass(part):
        return [type(part).__name__, *(_plain(getattr(part, one.name), arrays) for one in fields(part) if one.compare)]
    return part.item() if isinstance(part, np.generic) else part


def unpack(content: bytes, kinds: Iterable[type]) -> Any:
    """What was packed, which may hold records of these `kinds` and no others."""
    file = io.BytesIO(content)
    return _whole(json.loads(file.readline()), file, {kind.__name__: kind for kind in kinds})


def _whole(part: Any, arrays: io.BytesIO, kinds: dict[str, type]) -> Any:
    if not isinstance(part, list):
        return part
    name, *rest = part
    if name == "array":
        kind, shape = descr_to_dtype(rest[0]), rest[1]
        return np.frombuffer(arrays.read(math.prod(shape) * kind.itemsize), kind).reshape(shape).copy()
    members = [_whole(one, arrays, kinds) for one in rest]
    return _COLLECTIONS[name](members) if name in _COLLECTIONS else kinds[name](*members)
