"""Which curve plays which role, and in which unit. A stated unit is checked against the values."""

import re
from dataclasses import dataclass, replace

import numpy as np

from petro.core.errors import InputError, nearest_hint
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes
from petro.core.units import FOOT, INCH, METRES_PER, length_unit
from petro.io.columns.neutron import OTHER_MATRIX_MNEMONICS, in_limestone_units, stated_matrix

_FRACTION = {"v/v": 1.0, "%": 0.01}
_OF_NMR = "v/v", _FRACTION, (-0.15, 1.0), (0.0, 0.9)
_SLOWNESS = {"us/ft": 1.0, "us/m": FOOT}
_HOLE_SIZE = {"in": INCH, "mm": 0.001, "m": 1.0, "cm": 0.01, "ft": FOOT}
_SIEMENS_PER_METRE = dict.fromkeys(("ms/m", "mmho/m", "mmho", "mmhos", "mmhos/m", "mmo/m", "мсм/м"), 0.001) | {
    "s/m": 1.0,
    "mho/m": 1.0,
}
_OF_NO_ROLE = (
    "cps", "cpm", "counts", "ppb", "deg", "degc", "degf", "psi", "md", "m/s", "ft/s", "km/s", "ms", "s", "lb",
    "napi", "cts", "c/s", "\u0443.\u0435.", "имп/мин", "cnts", "count", "cnt/s", "1/s", "rpm", "h", "hr", "min",
    "min/ft", "min/m", "ft/h", "ft/hr", "m/h", "m/hr", "ppg", "lb/gal", "lbf", "klb", "klbf", "kpa", "mpa", "bar",
)  # fmt: skip
# Suffixes, as in DT_MAA.
_NOT_A_LOG = {
    "CORE", "QC", "FLAG", "ERR", "MA", "MAA", "SH", "FL", "DYN", "E", "SUB", "MAT", "MATRIX", "GRAIN", "MUD", "FLUID",
    "SHALE", "CLAY", "CLEAN", "MIN", "MAX", "CUTOFF", "LOG10", "LN", "CPS", "STD",
}  # fmt: skip
_OTHER_WAVES = {"S": "DTS", "SHEAR": "DTS", "ST": "DTST", "STONELEY": "DTST"}  # as in DT_SHEAR
_NULL_WITHOUT_SIGN = 999.25
_SPIKES = 0.005  # share of a log that may be impossible in its true unit
_STATED_ONLY = ("cm", "ft")  # too near inches to be told from the values
# While drilling: the longest spacings first, and phase shift, which resolves beds, before attenuation.
_LWD_DEEP = "P40H P40L P34H P34L P28H P28L RPCEHM RPCELM RPCHM RPCLM SEDP R39P A40H A40L A34H A34L RACEHM RACELM RING"

_UNIT_SPELLINGS = {
    "v/v": "dec decp frac fraction cfcf cf/cf ft3/ft3 m3/m3 vol/vol",
    "%": "pu p.u. p.u lpu spu dpu pct perc percent",
    "g/cm3": "g/cc g/c3 gm/cc gr/cc g/cm^3 gcc gm/cm3",
    "kg/m3": "k/m3 kg/m^3 kgm3",
    "us/ft": "us/f usec/ft usec/f uspf us/feet",
    "us/m": "usec/m uspm мкс/м",
    "ohm.m": "ohmm ohm-m ohm*m ohm_m ohms ohm \u03c9.m \u03c9m \u03c9\u00b7m",
    "gapi": "api",
    "ms": "msec",
    "b/e": "barn/e barns/e b/elec",
    "": "unitless none -",
    "in": 'inch inches ins "',
    "cm": "centimeters centimetres см",
    "deg": "degree degrees dega \u00b0",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_SPELLINGS.items() for word in words.split()}


def plain_unit(text: str) -> str:
    """One spelling for each unit."""
    text = text.lower().replace(" ", "").replace("\u00b5", "u").replace("\u03bc", "u").replace("\u00b3", "3")
    text = re.sub(r"/(met(er|re)s?|mt)$", "/m", text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text)
    return _UNIT_OF.get(text, text)


@dataclass(frozen=True)
class Role:
    """A measurement that the evaluation can use."""

    meaning: str
    mnemonics: str  # the most wanted first
    unit: str  # inside the program
    factors: dict[str, float]  # to `unit`, from each unit it may come in
    valid: tuple[float, float]  # a reading outside this is no reading
    usual: tuple[float, float]  # where the upper quartile of a real log lies


ROLES = {
    "GR": Role(
        "gamma ray", "GR GR_EDTC SGR HSGR ECGR GRC GRD GRGC GAMMA GAMMARAY GRAFM GAM GRTO", "gAPI",
        {"gapi": 1.0}, (0, 2000), (1, 1000),
    ),
    "RHOB": Role(
        "bulk density", "RHOB RHOZ DEN ZDEN DENS DENSITY BULKDENSITY RHO8 RHOM ZDNC BDCFM ROBB DENB", "g/cm3",
        {"g/cm3": 1.0, "kg/m3": 0.001}, (1.2, 3.3), (1.5, 3.5),
    ),
    "NPHI": Role(
        "neutron porosity", "NPHI TNPH NPOR NEU NPHL NPLS CNC CNCF NEUT NEUTRON CNL PHIN NPRL NPCKLFM APLC CNLS CNPOR "
        + " ".join(("NEUTRONPOROSITY", *OTHER_MATRIX_MNEMONICS)), "v/v", _FRACTION, (-0.15, 1.0), (0.007, 0.9),
    ),
    "DT": Role(
        "compressional slowness", "DT DTCO DTC AC DT4P DTP DT24 DTLN SONIC SON DTCOMP", "us/ft",
        _SLOWNESS, (35, 240), (40, 190),
    ),
    "CALI": Role(
        "caliper", "CALI CAL HCAL CALIPER CAL1 C1 CALX CALS HD1 HD CALD CLDC C13 C24 C2 CAL2 CALY HD2", "m",
        _HOLE_SIZE, (0.03, 1.0), (0.05, 0.9),
    ),
    "CGR": Role("uranium-free gamma ray", "CGR HCGR GRTC KTH GRKT", "gAPI", {"gapi": 1.0}, (-10, 2000), (0.1, 1000)),
    "TH": Role("thorium", "THOR TH HTHO THO", "ppm", {"ppm": 1.0}, (-2, 200), (0.01, 100)),
    "K": Role("potassium", "POTA K HFK POT", "%", {"%": 1.0, "v/v": 100.0}, (-0.5, 60), (0.06, 15)),
    "U": Role("uranium", "URAN HURA URA", "ppm", {"ppm": 1.0}, (-3, 500), (0.01, 200)),
    "SP": Role("spontaneous potential", "SP SPBD SPC", "mV", {"mv": 1.0}, (-1000, 1000), (-1000, 1000)),
    "PEF": Role("photoelectric factor", "PEF PE PEFZ PEF8 PEFL PDPE DPEFM", "b/e", {"b/e": 1.0}, (0.3, 50), (1, 30)),
    "DTS": Role("shear slowness", "DTS DTSM DT4S DTSH ACS", "us/ft", _SLOWNESS, (60, 900), (75, 400)),
    "DTST": Role("Stoneley slowness", "DTST DTSTON DTSTC", "us/ft", _SLOWNESS, (150, 900), (170, 450)),
    "RT": Role(
        "deep resistivity", "RT RD RDEP RESD RES90 RT90 AT90 AHT90 AF90 RLA5 HLLD LLD ILD RILD M2RX "
        + "AE90 AO90 AHF90 AHO90 AHE90 M2R9 M1RX M1R9 M4RX M4R9 AS90 RT_HRLT "
        + f"IDPH HDRS RLLD DEEPRESISTIVITY {_LWD_DEEP}", "ohm.m",
        {"ohm.m": 1.0}, (0.01, 1e6), (0.05, 1e6),
    ),
    "RXO": Role(
        "flushed-zone resistivity", "RXO RXOZ RXO8 MSFL MCFL MLL RES10 RT10 AT10", "ohm.m",
        {"ohm.m": 1.0}, (0.01, 1e6), (0.05, 1e6),
    ),
    "TPL": Role("dielectric propagation time", "TPL TPO EPT TP", "ns/m", {"ns/m": 1.0}, (3, 60), (5, 40)),
    "DRHO": Role(
        "density correction", "DRHO HDRA ZCOR DCOR DRH DRHB DRHFM DENC", "g/cm3",
        {"g/cm3": 1.0, "kg/m3": 0.001}, (-3, 3), (-0.6, 0.6),
    ),
    "PHIT": Role("total porosity", "", "v/v", _FRACTION, (-0.15, 1.0), (0.007, 0.9)),  # only where the user names it
    "PHI_NMR": Role(
        "NMR porosity", "PHI_NMR TCMR MSIG MPHS MRP PHIT_NMR NMRPHIT NMR_PHIT NMR_POR CMRP_3MS MPHI CMRP", *_OF_NMR
    ),
    "FFI": Role("free fluid", "FFI CMFF MFFI MBVM FFV NMRFF NMR_FFI", *_OF_NMR),
    "BVI": Role("bound fluid", "BVI MBVI BFV NMR_BVI", *_OF_NMR),
    "T2LM": Role("mean T2", "T2LM T2GM T2_LM T2ML", "ms", {"ms": 1.0}, (0, 2e4), (0.5, 1e4)),
    "TVD": Role("true vertical depth", "TVD TVDKB TVDRKB TVDRT", "m", {"m": 1.0, "ft": FOOT}, (-100, 2e4), (0, 2e4)),
    "BS": Role("bit size", "BS BIT BITSIZE", "m", _HOLE_SIZE, (0.03, 1.0), (0.05, 0.9)),
}  # fmt: skip

# The roles that change a result: the units that no other role has, and the words that describe each.
_TELLING = {
    "GR": ("gapi", "gamma"),
    "RHOB": ("g/cm3 kg/m3", "bulk density"),
    "NPHI": ("", "neutron por"),
    "DT": ("us/ft us/m", "compressional|sonic transit"),
    "RT": ("ohm.m", "(deep|true) (resist|induct|latero)"),
    "PEF": ("b/e", "photo.?electric"),
    "CALI": ("", "cali?per"),
}
_OF_SOMETHING_ELSE = re.compile(
    r"^(R[WM]|RHO(MA|G|F)|DT(MA|F|S)|U(MA)?\b)"
    r"|mud|water|matrix|grain|fluid|shear|stoneley|correction|micro|differential",
    re.IGNORECASE,
)


def role_named(word: str) -> str:
    """The role that the user means by `word`: its own name, its meaning, or one of its mnemonics."""
    for name, role in ROLES.items():
        if word.upper() in (name, role.meaning.upper().replace(" ", "_"), *role.mnemonics.split()):
            return name
    raise InputError(f"--curve {word}=...: '{word}' is not a role. {nearest_hint(word, ROLES)}")


def unit_in_name(name: str) -> str:
    """The unit that ends a name such as `CALI_cm` or `RHOB g/cc`. A single letter is more often something else."""
    units = {"cps", *_SIEMENS_PER_METRE, *(unit for role in ROLES.values() for unit in role.factors)} - {"m"}
    ends = (name[mark.end() :] for mark in re.finditer(r"[\s_.]", name))
    return next((end for end in ends if plain_unit(end) in units), "")


def _is_gas(name: str, table: LogTable) -> bool:
    """C1 and C2 are calipers on a wireline log, and gases on a mud log."""
    if name.upper() not in ("C1", "C2") or is_of_another_quantity(table.curves[name].unit, ROLES["CALI"]):
        return False  # the unit rules it out, with a warning
    has_gases = {"IC4", "NC4"} & {other.upper() for other in table.curves}
    return bool(has_gases or re.search(r"(?i)ethane|gas", table.curves[name].description))


def candidates(table: LogTable, role: Role) -> list[str]:
    """The table's curves with values that could play `role`, the best first."""
    mnemonics = role.mnemonics.split()
    claimed = {mnemonic for other in ROLES.values() for mnemonic in other.mnemonics.split()}
    ranked = []
    for position, name in enumerate(table.curves):
        whole = re.sub(r":\d+$", "", name).removesuffix(f" {unit_in_name(name)}").upper().replace(" ", "")
        stem, *suffixes = re.split(r"[_.\-]", whole)
        derived = whole in claimed or _NOT_A_LOG & {*suffixes}
        if stem in ROLES["DT"].mnemonics.split():  # but DTCO_S is a spliced or sampled DTCO
            waves = (one for one in suffixes if one in _OTHER_WAVES and (one != "S" or stem == "DT"))
            stem = _OTHER_WAVES.get(next(waves, ""), stem)
        is_named = whole in mnemonics or (stem in mnemonics and not derived)
        if is_named and np.isfinite(table[name]).any() and not _is_gas(name, table):
            exact = whole in mnemonics
            converted = role is ROLES["NPHI"] and stated_matrix(name, table)[0] != "calcite"
            ranked.append((converted, not exact, mnemonics.index(whole if exact else stem), position, name))
    return [entry[-1] for entry in sorted(ranked)]


def as_role(
    table: LogTable, name: str, key: str, label: str, notes: Notes, neutron_matrix: str | None = None
) -> np.ndarray | None:
    """The curve `name` as the models want the role `key`, or None where its values cannot be that."""
    if key == "TVD":  # its values cannot tell feet from metres, but it never exceeds the measured depth
        metres = table[name] * METRES_PER[length_unit(table.curves[name].unit) or table.depth_unit]
        return metres if np.nanmax(metres - table.depth) < 1 and np.nanmax(metres) > 0 else None
    curve = table.curves[name]
    if (unsigned := curve.values == _NULL_WITHOUT_SIGN).any() and not unsigned.all():
        notes.assume(f"{label} is {_NULL_WITHOUT_SIGN} at {unsigned.sum()} depths, which is taken for no value.")
        curve = replace(curve, values=np.where(unsigned, np.nan, curve.values))
    values = in_role_unit(curve, ROLES[key], label, notes)
    if key == "NPHI" and values is not None:
        return in_limestone_units(values, name, table, neutron_matrix, label, notes)
    return values


def is_of_another_quantity(unit: str, role: Role) -> bool:
    """Whether `unit` is known, and measures something else: counts are no porosity, whatever their values."""
    stated = plain_unit(unit)
    is_own = stated in role.factors or (role.unit == "ohm.m" and stated in _SIEMENS_PER_METRE)
    is_own |= length_unit(unit) is not None and role.unit == "m"
    is_known = any(stated in other.factors for other in ROLES.values()) or stated in (*_SIEMENS_PER_METRE, *_OF_NO_ROLE)
    return (is_known or stated.startswith(("log", "ln("))) and not is_own


def in_role_unit(curve: Curve, role: Role, label: str, notes: Notes) -> np.ndarray | None:
    """The curve in the role's unit, or None where no known unit makes its values credible."""
    stated = plain_unit(curve.unit)
    if role.unit == "ohm.m" and stated in _SIEMENS_PER_METRE:
        notes.assume(f"{label} is a conductivity, in {curve.unit}, and was turned into resistivity.")
        conductivity = np.where(curve.values > 0, curve.values, np.nan) * _SIEMENS_PER_METRE[stated]
        return 1 / conductivity if np.isfinite(conductivity).any() else None
    if is_of_another_quantity(curve.unit, role):
        return None
    level = float(np.nanpercentile(curve.values, 75))
    if stated in role.factors and _credible(level, role.factors[stated], role, np.nanmax(curve.values)):
        return curve.values * role.factors[stated]
    low, high = role.usual
    centre = max(low, 1e-3) ** (2 / 3) * high ** (1 / 3)
    fitting = [
        unit
        for unit, factor in role.factors.items()
        if unit not in _STATED_ONLY and _credible(level, factor, role, np.nanmax(curve.values))
    ]
    if not fitting:
        return None
    impossible = {unit: _share_impossible(curve.values * role.factors[unit], role) for unit in fitting}
    fitting = [unit for unit in fitting if impossible[unit] <= min(impossible.values()) + _SPIKES]
    unit = min(fitting, key=lambda unit: abs(np.log(max(level, 1e-9) * role.factors[unit] / centre)))
    if role.factors is _FRACTION:
        unit = "%" if np.nanpercentile(curve.values, 95) > 1 else "v/v"
    if stated in role.factors:
        notes.warn(f"{label} is labelled {curve.unit}, but its values are those of {unit}: read as {unit}.")
    elif stated or len(role.factors) > 1:
        why = f"has the unknown unit '{curve.unit}'" if stated else "has no unit"
        if role.factors is _SLOWNESS and len(fitting) > 1:
            notes.warn(f"{label} {why}, and could be {' or '.join(fitting)}: read as {unit}. State it in the file.")
        else:
            notes.assume(f"{label} {why}: read as {unit}, from its values.")
    return curve.values * role.factors[unit]


def _share_impossible(values: np.ndarray, role: Role) -> float:
    known = values[np.isfinite(values)]
    return float(np.mean((known < role.valid[0]) | (known > role.valid[1])))


def _credible(level: float, factor: float, role: Role, highest: float) -> bool:
    if role.factors is _FRACTION:  # tight rock reads zero in any unit, so only the high readings tell
        return level * factor <= role.usual[1] and (factor == 1 or highest > 1)
    return role.usual[0] <= level * factor <= role.usual[1]


def unclaimed_like(table: LogTable, key: str) -> list[str]:
    """The curves with no role whose unit or description is that of the role `key`."""
    if key not in _TELLING:
        return []
    claimed = {name for role in ROLES.values() for name in candidates(table, role)}
    units, words = _TELLING[key]
    return [
        name
        for name, curve in table.curves.items()
        if name not in claimed
        and (plain_unit(curve.unit) in units.split() or re.search(words, curve.description, re.IGNORECASE))
        and not is_of_another_quantity(curve.unit, ROLES[key])
        and not _NOT_A_LOG & {*re.split(r"[_.\-]", name.upper())}
        and not _OF_SOMETHING_ELSE.search(f"{name} {curve.description}")
        and np.isfinite(curve.values).any()
    ]
