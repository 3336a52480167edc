"""The units that a table's columns come in, by the quantity that they measure."""

import math
import re
import unicodedata
from dataclasses import dataclass

from petro.core.units import METRES_PER, length_unit

_MD_PER_UM2 = 1013.25
_SPELLINGS = {
    "%": "pct perc percent percentage pu p.u. p.u %bv %ofbv %pv %vol vol% %v/v",
    "v/v": "frac frac. fraction fractional dec dec. decimal decp cfcf ft3/ft3 m3/m3 cm3/cm3 cc/cc vol/vol д.ед. д.ед",
    "md": "md. milli-darcy millidarcy millidarcys millidarcies mdarcy мд",
    "d": "darcy darcys darcies д",
    "ud": "microdarcy microdarcys microdarcies",
    "nd": "nanodarcy nanodarcys nanodarcies",
    "um2": "micron2 microns2 squm мкм2",
    "m2": "sqm м2",
    "deg": "deg. degs degree degrees decimaldegrees dega ° град град. graus grados 度 درجه",
    "rad": "radian radians",
    "um": "micron microns micrometres micrometers",
    "psi": "psia psig",
    "kg/cm2": "kgf/cm2",
    "bar": "bara barg bars",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_POWER_OF_TEN = re.compile(r"x?(?:10|1e)\(?(-\d\d?)\)?x?(.+)")  # as in 10^-3 um2
_OF_NO_ROLE = re.compile(
    r"(g|gm|gr|kg|k|lb)/(cc|c3|cm3|m3|gal)|u(s|sec)/(f|ft|m)|g?api|ohm.?m|m?(s|mho)/m|ms|msec|s|sec|min|h|hr|ppm|ppg"
    r"|cps|mv|cc|cm3|ml|g|kg|b/e|(deg|°)[cf]|(deg|°)/\d*(m|ft|usft)|md[.-]?(ft|m)|(m|ft|km)/(s|h|hr)|cp|gpa|ma|wt%"
)
_NO_UNIT = frozenset(("", "-", "--", "none", "unitless", "dimensionless", "n/a", "text"))


def _key(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("\u00ba", "°").replace("\u02da", "°")).lower()
    text = re.sub(r"[\s^*·]", "", text).translate({0x3BC: "u", 0x2212: "-", 0x2013: "-", 0xD7: "x"})
    return _UNIT_OF.get(text, text)


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a column measures. `factors` lead from each unit to the program's own."""

    name: str
    factors: dict[str, float]
    examples: str = ""
    is_text: bool = False

    def factor(self, unit: str) -> float | None:
        """None if `unit` is not one of this quantity's."""
        key = _key(unit)
        if scaled := _POWER_OF_TEN.fullmatch(key):
            factor = self.factors.get(_key(scaled[2]))
            return factor and factor * 10.0 ** int(scaled[1])
        return self.factors.get(key) or self.factors.get(length_unit(key) or "")


LENGTH = Quantity("length", METRES_PER, "m or ft")
WIDTH = Quantity("width", {unit: 1000 * metres for unit, metres in METRES_PER.items()} | {"um": 0.001}, "mm or um")
ANGLE = Quantity("angle", {"deg": 1.0, "rad": math.degrees(1), "gon": 0.9}, "deg, rad or gon")
FRACTION = Quantity("fraction", {"v/v": 1.0, "%": 0.01}, "% or v/v")
PERMEABILITY = Quantity(
    "permeability",
    {"md": 1.0, "d": 1e3, "ud": 1e-3, "nd": 1e-6}
    | {"um2": _MD_PER_UM2, "cm2": 1e8 * _MD_PER_UM2, "m2": 1e12 * _MD_PER_UM2},
    "mD, D, uD, nD, um2 or m2",
)
MOBILITY = Quantity("mobility", {"md/cp": 1.0, "md/mpa.s": 1.0, "md/mpas": 1.0, "d/cp": 1e3}, "mD/cP or D/cP")
PRESSURE = Quantity(
    "pressure",
    {"psi": 1.0, "bar": 14.503774, "kpa": 0.14503774, "mpa": 145.03774, "atm": 14.695949, "kg/cm2": 14.223343},
    "psi, bar or kPa",
)
NUMBER = Quantity("number", {}, "no unit")
TEXT = Quantity("text", {}, "no unit", is_text=True)
ARCS = Quantity("ranges of azimuth", {"deg": 1.0}, "deg", is_text=True)
_ALL = (WIDTH, ANGLE, FRACTION, PERMEABILITY, MOBILITY, PRESSURE)


def is_unit(text: str) -> bool:
    """Whether `text` is a unit of any quantity."""
    return any(quantity.factor(text) for quantity in _ALL) or bool(_OF_NO_ROLE.fullmatch(_key(text)))


def says_no_unit(text: str) -> bool:
    return text.strip().lower() in _NO_UNIT
