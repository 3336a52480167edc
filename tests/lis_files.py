"""Writing LIS 79 files for tests, byte by byte from the standard: no library writes them."""

import math
import struct

import numpy as np


def _float(value):
    """Representation code 68: a sign, an exponent in excess of 128, and a fraction of 23 bits."""
    fraction, exponent = math.frexp(abs(value))
    word = (exponent + 128) << 23 | round(fraction * 2**23) if value else 0
    return struct.pack(">I", word if value >= 0 else -word & 0xFFFFFFFF)


def _record(kind, body):
    return struct.pack(">HHBB", len(body) + 6, 0, kind, 0) + body


def _component(kind, name, value, unit=""):
    code, data = (65, value.encode()) if isinstance(value, str) else (68, _float(value))
    return struct.pack(">BBBB4s4s", kind, code, len(data), 0, name.ljust(4).encode(), unit.ljust(4).encode()) + data


def write_lis(path, curves, constants, tape_image=False):
    """`curves` maps each name to (values, unit), the depth first, and `constants` each name to (value, unit)."""
    table = _component(73, "TYPE", "CONS")
    for name, (value, unit) in constants.items():
        table += _component(0, "MNEM", name.ljust(4)) + _component(69, "VALU", value, unit)
    layout = struct.pack(">BBB", 12, 4, 68) + _float(-999.25) + struct.pack(">BBBB", 0, 1, 66, 0)
    for name, (values, unit) in curves.items():
        rate = np.size(values[0])  # a fast channel has several samples a row
        layout += f"{name:<4}{'':14}{unit:<4}".encode() + struct.pack(">4xHH3xBB5x", 1, 4 * rate, rate, 68)
    rows = zip(*(values for values, _ in curves.values()), strict=True)
    records = [_record(128, b"TEST  .001".ljust(56)), _record(34, table), _record(64, layout)]
    records += [_record(0, b"".join(map(_float, np.hstack(row)))) for row in rows] + [
        _record(129, b"TEST  .001".ljust(56))
    ]
    content, previous = b"", 0
    for record in records:
        mark = struct.pack("<III", 0, previous, len(content) + 12 + len(record)) if tape_image else b""
        previous, content = len(content), content + mark + record
    path.write_bytes(content)
    return path
