"""Measuring a trace at each of its points: its middle, width, contrast and excess conductivity."""

import numpy as np

from fmi.core.geometry import TAU, Grid
from fmi.traces.point_loops import sections_through
from fmi.traces.points import frames_of, joined, median_by, running_mean

_MIDDLE, _SPACING = 12, 0.375  # samples to each side, and units between them: a pixel, or more for a wide trace
_OFFSETS = _SPACING * np.arange(-_MIDDLE, _MIDDLE + 1, dtype=np.float32)
_UNITS_A_HALF_WIDTH = 2.0  # so that both flanks lie in the rock
_ALONG = np.array([-0.7, 0, 0.7])  # in units, the places along it over which a section is averaged
_NEAR_CREST = 3  # samples to each side within which the crest lies, and the outermost that are rock
_SWELL = 1.7  # times its branch's usual width, beyond which a point lies in a vug or a crossing


def measure_sections(points: np.ndarray, values: np.ndarray, grid: Grid, *, linear: bool) -> np.ndarray:
    """The points, moved to the middle of their trace and with their measurements filled in."""
    if not len(points):
        return points
    points, branch, angle = joined(points), points["branch"], points["angle"]
    pixel = np.hypot(np.cos(angle) * grid.step, np.sin(angle) * grid.arc)
    unit = np.maximum(running_mean(points["half_width"], branch, _NEAR_CREST) / _UNITS_A_HALF_WIDTH, pixel)
    section = sections_through(values, frames_of(points, grid, unit, unit), _OFFSETS, _ALONG)
    peak = _MIDDLE - _NEAR_CREST + section[:, _MIDDLE - _NEAR_CREST : _MIDDLE + _NEAR_CREST + 1].argmax(axis=1)
    crest, flanks = section[np.arange(len(section)), peak], (section[:, :_NEAR_CREST], section[:, -_NEAR_CREST:])
    # A bright rim on one side must not widen it, so both edges are taken against the darker flank.
    darker = np.minimum(np.max(np.mean(flanks, axis=2), axis=0), crest)
    half = np.logaddexp(crest, darker) - np.log(2) if linear else (crest + darker) / 2
    before, after = _edge(section, peak, half, -1), _edge(section, peak, half, 1)

    width = (after - before) * unit
    widest = np.maximum(_SWELL * median_by(branch, width)[branch], 2 * points["half_width"])
    aside = np.clip((after + before) / 2, -1, 1) * pixel * (width <= widest)
    points["depth"] += aside * np.cos(angle)
    points["theta"] = (points["theta"] - aside * np.sin(angle) / grid.radius) % TAU
    points["width"], points["contrast"] = running_mean(np.minimum(width, widest), branch, 1), crest - darker
    points["rock"] = np.mean(flanks, axis=(0, 2))
    surplus = np.exp(section[:, _NEAR_CREST:-_NEAR_CREST].astype(float)) - np.exp(points["rock"], dtype=float)[:, None]
    points["excess"] = surplus.sum(axis=1) * _SPACING * unit
    return points


def _edge(section: np.ndarray, peak: np.ndarray, half: np.ndarray, outward: int) -> np.ndarray:
    """The offset at which each section first falls to `half`, on one side of its peak."""
    section, offsets, peak = section[:, ::outward], _OFFSETS[::outward], _MIDDLE + outward * (peak - _MIDDLE)
    is_past = (section < half[:, None]) & (np.arange(len(offsets)) > peak[:, None])
    outer = np.where(is_past.any(axis=1), is_past.argmax(axis=1), len(offsets) - 1)
    low, high = (section[np.arange(len(section)), outer - inward] for inward in (0, 1))
    return offsets[outer] - outward * _SPACING * ((half - low) / np.maximum(high - low, 1e-6)).clip(0, 1)
