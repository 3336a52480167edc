"""Records and arrays as plain bytes: a line of JSON, and the arrays after it. Unlike a pickle, it cannot hold code."""

import hashlib
import io
import json
import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any, NamedTuple

import imagecodecs
import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr
from pydantic import BaseModel

_COLLECTIONS = {"list": list, "tuple": tuple, "dict": dict}
_AS_THEY_ARE = {float, int, str, bool, type(None)}
_SIZE_BYTES = 8  # that give the length of the compressed part
_description = cache(dtype_to_descr)


class _Bulk(NamedTuple):
    arrays: io.BytesIO
    packs: io.BytesIO  # what was packed already, and is not compressed again


def pack(value: Any) -> bytes:
    """Compressed. A dataclass's fields that are not compared are left out, and `bytes` stay as they are."""
    parts = _parts(value)
    body = imagecodecs.zstd_encode(b"".join(part for part in parts if not isinstance(part, bytes)), level=1)
    return b"".join([len(body).to_bytes(_SIZE_BYTES), body, *(part for part in parts if isinstance(part, bytes))])


def digest(value: Any) -> str:
    """Of all that `pack` would hold."""
    total = hashlib.sha256()
    for part in _parts(value):
        total.update(part)
    return total.hexdigest()


def _parts(value: Any) -> list[Any]:
    bulk: list[Any] = []
    return [memoryview(json.dumps(_plain(value, bulk), separators=(",", ":")).encode() + b"\n"), *bulk]


# Nested, this and `_whole` would each be a cycle, which holds a block's arrays until the next collection.
def _plain(part: Any, bulk: list[Any]) -> Any:
    if isinstance(part, np.ndarray):
        bulk.append(np.ascontiguousarray(part))
        return ["array", _description(part.dtype), part.shape]
    if isinstance(part, bytes):
        bulk.append(part)
        return ["bytes", len(part)]
    if isinstance(part, Enum):
        return [type(part).__name__, part.value]
    kind: type = type(part)
    if isinstance(part, list | tuple):
        name, members = kind.__name__, part
    elif names := _compared_fields(kind):
        name, members = kind.__name__, [getattr(part, one) for one in names]
    elif isinstance(part, dict | BaseModel):
        name, members = "dict", list(dict(part).items())
    else:
        return part.item() if isinstance(part, np.generic) else part
    return [name, *[one if type(one) in _AS_THEY_ARE else _plain(one, bulk) for one in members]]


@cache
def _compared_fields(kind: type) -> list[str]:
    return [one.name for one in fields(kind) if one.compare] if is_dataclass(kind) else []


def unpack(content: bytes, kinds: Iterable[type] = ()) -> Any:
    """What was packed, which may hold records of these `kinds` and no others."""
    end = _SIZE_BYTES + int.from_bytes(content[:_SIZE_BYTES])
    bulk = _Bulk(io.BytesIO(imagecodecs.zstd_decode(content[_SIZE_BYTES:end])), io.BytesIO(content[end:]))
    return _whole(json.loads(bulk.arrays.readline()), bulk, {kind.__name__: kind for kind in kinds})


def _whole(part: list[Any], bulk: _Bulk, kinds: dict[str, type]) -> Any:
    name, *rest = part
    if name == "array":
        kind, shape = descr_to_dtype(rest[0]), rest[1]
        return np.frombuffer(bulk.arrays.read(math.prod(shape) * kind.itemsize), kind).reshape(shape).copy()
    if name == "bytes":
        return bulk.packs.read(rest[0])
    members = [_whole(one, bulk, kinds) if type(one) is list else one for one in rest]
    return _COLLECTIONS[name](members) if name in _COLLECTIONS else kinds[name](*members)
