"""Records and arrays as plain bytes: a line of JSON, and the arrays after it. Unlike a pickle, it cannot hold code."""

import json
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr
from pydantic import BaseModel


def pack(value: Any) -> list[bytes | memoryview]:
    """In parts, to be joined. A dataclass's fields that are not compared are left out."""
    arrays: list[memoryview] = []

    def plain(part: Any) -> Any:
        if isinstance(part, Enum):
            return [type(part).__name__, part.value]
        if isinstance(part, np.ndarray):
            arrays.append(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
            return ["array", dtype_to_descr(part.dtype), part.shape]
        if isinstance(part, list | tuple):
            return [type(part).__name__, *map(plain, part)]
        if isinstance(part, dict | BaseModel):
            return ["dict", *map(plain, dict(part).items())]
        if is_dataclass(part):
            return [type(part).__name__, *(plain(getattr(part, one.name)) for one in fields(part) if one.compare)]
        return part.item() if isinstance(part, np.generic) else part

    return [json.dumps(plain(value), separators=(",", ":")).encode() + b"\n", *arrays]


def unpack(content: bytes, kinds: Iterable[type]) -> Any:
    """What was packed, which may hold records of these `kinds` and no others."""
    by_name, start = {kind.__name__: kind for kind in kinds}, content.index(b"\n") + 1
    collections = {"list": list, "tuple": tuple, "dict": dict}

    def whole(part: Any) -> Any:
        nonlocal start
        if not isinstance(part, list):
            return part
        name, *rest = part
        if name == "array":
            array = np.frombuffer(content, descr_to_dtype(rest[0]), int(np.prod(rest[1])), start)
            start += array.nbytes
            return array.reshape(rest[1]).copy()
        members = list(map(whole, rest))
        return collections[name](members) if name in collections else by_name[name](*members)

    return whole(json.loads(content[:start]))
