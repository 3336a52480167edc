"""Numbers from a file's header. Each function takes the first of `names` that has a usable value."""

from collections.abc import Iterator, Mapping

import numpy as np

from petro.core.logs import Curve, Parameter
from petro.core.notes import Notes
from petro.core.units import METRES_PER, length_unit
from petro.io.columns.mnemonics import ROLES, in_role_unit
from petro.io.text.cells import NumberStyle, is_number, mask_nulls, split_unit

Header = Mapping[str, Parameter]


def _entries(header: Header, names: tuple[str, ...]) -> Iterator[tuple[float, str]]:
    for entry in (header[name] for name in names if name in header):
        number, unit = split_unit(entry.value)  # which is often typed after the value
        if is_number(number) and np.isfinite(
            value := mask_nulls(np.array([NumberStyle.of([number]).parse(number)]))[0]
        ):
            yield float(value), unit or entry.unit


def header_number(header: Header, *names: str) -> float | None:
    return next((value for value, _ in _entries(header, names)), None)


def header_celsius(header: Header, *names: str) -> float | None:
    """Only a value with a unit is usable, and zero is a blank."""
    known = ((value, unit.upper()[-1:]) for value, unit in _entries(header, names) if value)
    return next(((value - 32) / 1.8 if scale == "F" else value for value, scale in known if scale in ("F", "C")), None)


def header_metres(header: Header, *names: str) -> float | None:
    known = ((value, length_unit(unit)) for value, unit in _entries(header, names))
    return next((value * METRES_PER[unit] for value, unit in known if unit), None)


def header_bit_size(file_name: str, header: Header, notes: Notes) -> float | None:
    """In metres."""
    for value, unit in _entries(header, ("BS",)):
        size = in_role_unit(Curve(np.array([value]), unit), ROLES["BS"], f"{file_name}: BS", notes)
        return None if size is None else float(size[0])
    return None


def header_depth(header: Header, bare_unit: str, *names: str) -> float | None:
    """In metres. A depth with no unit is in `bare_unit`, and zero is a blank."""
    at_depth = [name for name in names if name in header and "@" in header[name].value]  # as in 9 5/8 @ 2009 m
    header = {**header} | {name: Parameter(header[name].value.rpartition("@")[2].strip(), "") for name in at_depth}
    known = ((value, length_unit(unit or bare_unit)) for value, unit in _entries(header, names) if value > 0)
    return next((value * METRES_PER[unit] for value, unit in known if unit), None)
