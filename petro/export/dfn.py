"""For each zone and fracture set, what a builder of discrete fracture networks asks for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.flags import Flag
from petro.core.fracture_list import HEALED, OPEN, FractureList
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.orientation import dip_of_pole, mean_pole, trend_and_plunge
from petro.core.resample import nearest_index, sample_edges
from petro.core.survey import Survey
from petro.export.deck import Units
from petro.export.doubts import doubts_in_words, flags_of
from petro.export.layering import Tops
from petro.models.fracture_sets import aperture_statistics, fisher_concentration, intensity_weight, mean_spacing
from petro.models.fracture_tensor import TERZAGHI_CAP

Row = dict[str, Any]

BLIND = 90 - TERZAGHI_CAP  # degrees between a plane and the hole, below which no weight makes up for those missed
POORLY_SEEN = 20.0  # the same, below which the hole meets under a third of them
_FEWEST = 10  # fractures; the intensity of fewer is uncertain by a third or more
_UPRIGHT = 0.5  # degrees of deviation, below which a hole has no azimuth worth telling


@dataclass(frozen=True)
class Zone:
    """`imaged` is the length of hole with an image, `axis` its mean direction, and `p32` the mean of that curve."""

    name: str
    top: float
    bottom: float
    imaged: float
    axis: np.ndarray
    p32: float
    flags: int
    fractures: FractureList
    survey: Survey


def angles_to_hole(fractures: FractureList, survey: Survey) -> FractureList:
    """With the apparent dips that the table leaves out."""
    cosine = np.abs(np.sum(fractures.poles * survey.direction(fractures.depth), axis=1))
    found = np.degrees(np.arccos(np.minimum(cosine, 1)))
    return replace(fractures, apparent_dip=np.where(np.isnan(fractures.apparent_dip), found, fractures.apparent_dip))


def weights_of(fractures: FractureList) -> np.ndarray:
    return intensity_weight(fractures.visible_fraction, fractures.apparent_dip)


def make_zones(curves: LogTable, fractures: FractureList, survey: Survey, tops: Tops, notes: Notes) -> list[Zone]:
    """Only imaged hole counts, so that a gap in the image does not thin the fractures out."""
    flags, (upper, lower) = flags_of(curves), sample_edges(curves.depth)
    seen = np.isfinite(curves.get("P32" if "P32" in curves else "PHI_FRAC")) & ~Flag.NO_IMAGE.is_set(flags)
    sample = nearest_index(curves.depth, fractures.depth)
    counted = seen[sample] & (fractures.depth >= upper[sample] - 1e-9) & (fractures.depth <= lower[sample] + 1e-9)
    if not counted.all():
        notes.warn(
            f"{(~counted).sum()} of {len(counted)} fractures lie where the curves have no image, and are left out."
        )
    directions, zones, empty = survey.direction(curves.depth), [], []
    for name, top, bottom in tops or [("whole well", -np.inf, np.inf)]:
        length = seen * (lower.clip(top, bottom) - upper.clip(top, bottom))
        if not (inside := length > 1e-6).any():
            empty.append(name)
            continue
        axis, imaged = length @ directions, float(length.sum())
        own = fractures.rows(counted & (fractures.depth >= top) & (fractures.depth < bottom))
        ends = max(top, upper[inside][0]), min(bottom, lower[inside][-1])
        p32, bits = length[inside] @ curves.get("P32")[inside] / imaged, int(np.bitwise_or.reduce(flags[inside]))
        zones.append(Zone(name, *ends, imaged, axis / np.linalg.norm(axis), p32, bits, own, survey))
    if not zones:
        raise InputError("No zone has an image, so there are no fractures to count. Check the file, and the tops.")
    if empty:
        notes.warn(f"Left out, with no image: {abridged(empty)}.")
    return zones


def _blind_spot(zone: Zone) -> Row:
    """A hole misses the planes that it runs along, whose poles lie on the great circle at right angles to it."""
    deviation, azimuth = (float(angle) for angle in trend_and_plunge(zone.axis)[::-1])
    deviation, azimuth = (90 - deviation, azimuth) if zone.axis[2] >= 0 else (90 + deviation, (azimuth + 180) % 360)
    if deviation < _UPRIGHT:
        words, azimuth = f"planes that dip over {TERZAGHI_CAP:g} degrees, whatever their strike", np.nan
    else:
        facing = (azimuth + 180 * (deviation > 90)) % 360
        words = (
            f"planes within {BLIND:g} degrees of the hole: from vertical ones that strike {azimuth % 180:03.0f} to "
            f"those that dip {abs(90 - deviation):.0f} toward {facing:03.0f}"
        )
    return {"hole_deviation": round(deviation, 2), "hole_azimuth": np.round(azimuth, 2) % 360, "blind_to": words}


def _place(zone: Zone, units: Units) -> Row:
    lengths = {"top_md": zone.top, "bottom_md": zone.bottom, "imaged": zone.imaged}
    return {"zone": zone.name} | {f"{name}_{units.length}": value / units.metres for name, value in lengths.items()}


def zone_row(zone: Zone, units: Units) -> Row:
    is_open, per = zone.fractures.is_open, f"per_{units.length}"
    planar = weights_of(zone.fractures)[is_open].sum() / zone.imaged
    return _place(zone, units) | {
        "open_fractures": int(is_open.sum()),
        "healed_fractures": int((~is_open).sum()),
        f"p10_{per}": is_open.sum() / zone.imaged * units.metres,
        f"p32_{per}": planar * units.metres,
        f"p32_all_traces_{per}": zone.p32 * units.metres,
        **_blind_spot(zone),
        "warnings": doubts_in_words(np.array([zone.flags & (Flag.INDICATIVE | Flag.WIDE_APERTURE)]))[0],
    }


def set_rows(zone: Zone, units: Units, max_aperture_mm: float) -> list[Row]:
    """Open sets first; in each kind, the fractures that are in no set come last."""
    fractures, rows = zone.fractures, []
    for kind, of_kind in ((OPEN, fractures.is_open), (HEALED, ~fractures.is_open)):
        for number in sorted(set(fractures.set[of_kind].tolist()), key=lambda number: number or np.inf):
            members = fractures.rows(of_kind & (fractures.set == number))
            figures = _set_figures(members, zone, units, max_aperture_mm)
            rows.append(_place(zone, units) | {"set": number or "none", "type": kind} | figures)
    return rows


def set_columns(zone: Zone, units: Units) -> list[str]:
    """The headings, which a well with no fractures has too."""
    one = FractureList(*np.ones((9, 1)))
    return [*_place(zone, units), "set", "type", *_set_figures(one, zone, units, 1)]


def _set_figures(members: FractureList, zone: Zone, units: Units, max_aperture_mm: float) -> Row:
    weights, count, per_length = weights_of(members), len(members.depth), units.metres / zone.imaged
    mean, spacing = mean_pole(members.poles, weights), mean_spacing(members.poles, zone.survey.position(members.depth))
    angles = (np.round(angle, 2) % 360 for angle in (*dip_of_pole(mean), *trend_and_plunge(mean)))
    apertures = aperture_statistics(members.aperture_mm, weights)
    cubes = aperture_statistics(np.minimum(members.aperture_mm, max_aperture_mm) ** 3, weights)["mean_mm"]
    to_hole = float(np.degrees(np.arcsin(min(abs(mean @ zone.axis), 1))))
    grazing, wide = int((members.apparent_dip > TERZAGHI_CAP).sum()), int((members.aperture_mm > max_aperture_mm).sum())
    doubts = {
        "few fractures": count < _FEWEST,
        "the set runs along the hole, so P32 is uncertain": to_hole < POORLY_SEEN,
        "some weights were capped, so P32 is too low": grazing > 0,
        "apertures were capped for the hydraulic aperture": wide > 0,
    }
    return {
        "count": count,
        **dict(zip(("mean_dip", "mean_azimuth", "pole_trend", "pole_plunge"), angles, strict=True)),
        "fisher_k": np.round(fisher_concentration(members.poles, weights), 2),
        f"p10_per_{units.length}": count * per_length,
        f"p32_per_{units.length}": weights.sum() * per_length,
        f"p32_error_per_{units.length}": np.linalg.norm(weights) * per_length,
        f"spacing_{units.length}": spacing / units.metres if members.set.all() else np.nan,
        **{f"aperture_{name}": value for name, value in apertures.items()},
        "aperture_hydraulic_mm": np.cbrt(cubes),
        "angle_to_hole": round(to_hole, 2),
        "in_blind_zone": grazing,
        **_blind_spot(zone),
        "warnings": "; ".join(words for words, holds in doubts.items() if holds),
    }
