"""What every image reader returns, and how a channel is chosen and its kind told."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fmi.core.store import RowSource
from fmi.settings import Image, Kind
from petro.core.errors import InputError, abridged, nearest_hint
from petro.core.logs import LogTable, Parameter
from petro.core.notes import Notes
from petro.io.columns.mnemonics import plain_unit

_KIND_OF_UNIT: dict[str, Kind] = {
    **dict.fromkeys(("ms/m", "mmho/m", "mmho", "mmo/m", "s/m", "mho/m"), "conductivity"),
    "ohm.m": "resistivity",
    **dict.fromkeys(("db", "g/cm3", "kg/m3"), "amplitude"),  # in a density image, too, low is open
}
_ACOUSTIC = re.compile(
    r"^AW[CB]|(?<![A-Z])(UBI|UMI|D?CBIL?|U?CAST|BHT[AV]|ATV|ABI|USIT?|UXPL)|(?<!S)AMP|ACOUST|ULTRASON"
)
_TRAVEL_TIME = re.compile(
    r"(?<![A-Z])(UBI|CBIL|CAST|BH|A|F)?TT(BK|CN|IM)?(STAT|DYN|(?![A-Z]))|TRAVEL|TRANSIT|(?<!REAL)(?<!REAL.)TIME"
    r"|(?<![A-Z])(TOF|RAD|CALI|CALIPER)(?![A-Z])|RADI[UI]|^[IE]RBK"
)
_KIND_OF_NAME: tuple[tuple[str, Kind], ...] = (
    (r"DYN", "dynamic"),
    (r"(?<![A-Z])STA(T|TIC)?(?![A-Z])|STAT(IC)?$", "static"),
    (r"IMGCAL", "conductivity"),
)
_PREFERENCE = ("conductivity", "resistivity", "static", "dynamic", "amplitude", None)
_RAW_PADS = re.compile(  # of Schlumberger, Weatherford, Halliburton and Baker Hughes
    r"(F[CB][A-D][1-4]|(X?PAD|FLAP|BTN|BUT)_?(\d+|[A-H](?![A-Z]))[A-Z]?|BT[1-8][LU]?|P[1-8]BTN)([_.:].*)?",
    re.IGNORECASE,
)
_OF_ONE_PAD = re.compile(r"\b(pad|flap) ?#?([1-8]|[A-H])\b", re.IGNORECASE)  # in a description
_PAD_NUMBER = re.compile(r"(?<![A-Z])(P|PAD)_?[1-8](?!\d)", re.IGNORECASE)  # as in RES_P1
_WIDEST_PAD, _FEWEST_PADS = 32, 4  # buttons on a pad; pads on a tool


class Channel(NamedTuple):
    name: str
    unit: str
    columns: int
    place: str = ""  # in a file of several parts
    description: str = ""

    @property
    def is_travel_time(self) -> bool:
        """Or the radius that follows from it. It shows the hole's shape, and nothing of the rock."""
        described = re.search(r"(travel|transit) time", self.description.lower()) and "AMP" not in self.name.upper()
        return bool(described or _TRAVEL_TIME.search(self.name.upper()) or plain_unit(self.unit) in ("us", "usec"))

    @property
    def kind(self) -> Kind | None:
        """The name decides before the unit: a normalised image often keeps the unit of its source.

        An echo is weak where the rock is open, however it was normalised.
        """
        if self.is_travel_time or self.name.upper().endswith("_DIST"):  # the latter is a spectrum of NMR
            return None
        is_echo = re.search("acoustic|ultrasonic|echo", self.description.lower()) or plain_unit(self.unit) == "db"
        if is_echo or _ACOUSTIC.search(self.name.upper()):
            return "amplitude"
        by_name = (kind for pattern, kind in _KIND_OF_NAME if re.search(pattern, self.name.upper()))
        return next(by_name, _KIND_OF_UNIT.get(plain_unit(self.unit)))

    @property
    def factor(self) -> float:
        """What brings the values to the program's unit."""
        return 1000.0 if plain_unit(self.unit) in ("s/m", "mho/m") and self.kind == "conductivity" else 1.0


@dataclass
class Piece:
    """The image in one file. `depth` is in the file's unit, or None where it has no depths."""

    pixels: RowSource
    depth: np.ndarray | None
    stated_unit: str = ""
    channel: Channel = Channel("", "", 0)  # noqa: RUF009 - a tuple
    kind: Kind | None = None
    well: str = ""
    channels: list[Channel] = field(default_factory=list)
    curves: list[LogTable] = field(default_factory=list)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    colours: RowSource | None = None  # as in `ImageLog`
    path: Path = Path()  # of its first file


def raw_pads(channels: Sequence[Channel]) -> list[str]:
    """Those that are the buttons of one pad: known by name or description, or as one of many narrow twins."""

    def family(channel: Channel) -> tuple[str, int]:
        return re.sub(r"\d+[A-Z]?|(?<=_)[A-H]$", "#", channel.name.upper().partition(":")[0]), channel.columns

    # Sectors of a tool that turns with the string come in powers of two, and do go all the way round.
    narrow = [one for one in channels if 0 < one.columns < _WIDEST_PAD and one.columns not in (8, 16)]
    narrow += [one for one in channels if one not in narrow and _PAD_NUMBER.search(one.name) and one.columns <= 90]
    sizes = Counter(family(one) for one in narrow if ":" not in one.name)
    described = [one for one in channels if one.columns < _WIDEST_PAD and _OF_ONE_PAD.search(one.description)]
    return [
        one.name
        for one in channels
        if _RAW_PADS.fullmatch(one.name) or one in described or sizes[family(one)] >= _FEWEST_PADS
    ]


def raw_pads_error(path: Path, pads: Sequence[str], has: str) -> InputError:
    return InputError(
        f"{path}: {abridged(pads)} are raw button channels, each of one pad, and an oriented image is needed, such as "
        f"FMI_STAT or CMI_STAT. Ask for the processed file. This one has: {has}."
    )


def choose_channel(path: Path, channels: Sequence[Channel], options: Image, notes: Notes, has: str = "") -> int:
    """The index of the channel that `options` name; by default a calibrated one, else static, else dynamic.

    `has` lists all that the file holds, where that is more than these.
    """
    names, pads = [channel.name for channel in channels], raw_pads(channels)
    usable = [index for index, channel in enumerate(channels) if channel.name not in pads]
    if options.channel:
        wanted = options.channel.upper().removesuffix(":1")
        best = next((index for index, name in enumerate(names) if name.upper() == wanted or names == [""]), None)
        if best is None:
            raise InputError(f"{path}: no image channel '{options.channel}'. {nearest_hint(options.channel, names)}")
        if _RAW_PADS.fullmatch(names[best]):
            raise raw_pads_error(path, [names[best]], has or abridged(names))
    elif pads and not any(_is_of_the_wall(channels[index]) for index in usable):
        raise raw_pads_error(path, pads, has or abridged(names))
    else:
        best = min(usable, key=lambda index: _rank(channels[index]))
        if others := [names[index] for index in usable if index != best]:
            notes.assume(f"{path.name}: used the channel {names[best]}, not {abridged(others)} (--channel to change).")
    if channels[best].is_travel_time:
        _doubt_travel_time(path, names[best], options, notes)
    return best


def _is_of_the_wall(channel: Channel) -> bool:
    """Whether an array beside raw pads is an image, and not their gains or a waveform."""
    is_named = re.search("IMG|IMAGE|DYN|STAT", channel.name.upper())
    return bool(is_named or (channel.columns > _WIDEST_PAD and (channel.kind or channel.columns in (180, 360))))


def _rank(channel: Channel) -> tuple[bool, bool, bool, int, bool]:
    """A picture of the whole wall comes before a narrow array, whose unit alone may make it look calibrated."""
    is_narrow = channel.columns <= _WIDEST_PAD
    kind = _PREFERENCE.index(channel.kind)
    return channel.is_travel_time, channel.kind is None, is_narrow, kind, "DYN" in channel.name.upper()


def _doubt_travel_time(path: Path, name: str, options: Image, notes: Notes) -> None:
    cause = f"{name} is travel time or radius, not amplitude: it shows the hole's shape, and is high where that is wide"
    if not options.kind:
        raise InputError(f"{path}: {cause}. Use the amplitude channel; or, to take high for open, give --kind static.")
    notes.warn(f"{path.name}: {cause}. It was read as {options.kind}, as asked.")
