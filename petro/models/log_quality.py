"""Readings that are not of the rock: those in casing, of a pad off the wall, and of a tool that stood still."""

from typing import NamedTuple

import numpy as np

from petro.core.resample import usual_step
from petro.models.beds import Readings
from petro.models.intervals import grown, near
from petro.models.porosity import density_porosity, wyllie_porosity

_STEEL_SLOWNESS = (54.5, 59.5)  # us/ft
_ROCK_PEF, _IRON_PEF, _PURE_IRON_PEF = 4.5, 7.0, 20.0  # pipe never reads under the first; barite seldom over the last
_CEMENT_NEUTRON = 0.2  # no rock as fast or as heavy as steel is so wet
_HEAVY = 2.85  # g/cm3
_AGREED = 0.06  # between density, neutron and sonic porosity
_ON_ROCK = 0.06  # g/cm3 of density correction
_ROUGH = 0.006  # metres by which a caliper never wanders in pipe
LIGHTEST_ROCK = 1.9  # g/cm3: a porosity of nearly a half
_MUDDY_PEF, _MUDDY_DENSITY = 2.3, 2.2  # a sandstone reads so too, but its sonic log agrees
_OFF_WALL = 0.18  # density less sonic porosity; a gas sand gives about 0.1
_PAD_LENGTH = 0.5  # metres
_SHORTED = 0.15  # ohm.m
_PIPE_TOLERANCE = 0.0025  # metres by which a caliper wanders in pipe
_SHORTEST_CASING = 2.0  # metres
_SHORTEST_PICK_UP = 1.0  # metres
_STILL = 0.05  # of the usual change from one sample to the next
_RAGGED = 3  # samples at the very end, which a filter may have bent
_STANDSTILL = 0.5  # share of unchanged samples above which a log is blocky by nature


class Evidence(NamedTuple):
    """For and against casing, at each depth."""

    smooth: np.ndarray  # the caliper, which is so in any good hole too
    iron: np.ndarray  # PEF is high, as in barite mud too
    steel: np.ndarray  # (signs, depths): readings that rock in good hole does not give
    rock: np.ndarray  # a reading that no pipe lets through


def casing_evidence(logs: Readings, correction: np.ndarray, bad_density: np.ndarray) -> Evidence:
    """The caliper is compared with its first readings."""
    first = logs.caliper[np.isfinite(logs.caliper)][:5]
    wander = np.abs(logs.caliper - (np.median(first) if first.size else np.nan))
    is_wet = logs.neutron >= _CEMENT_NEUTRON
    rings = (logs.slowness >= _STEEL_SLOWNESS[0]) & (logs.slowness <= _STEEL_SLOWNESS[1]) & is_wet
    heavy = (logs.density >= _HEAVY) & is_wet
    steel = np.array([bad_density | heavy, rings, logs.pef >= _PURE_IRON_PEF, logs.resistivity <= _SHORTED])
    porosities = [density_porosity(logs.density), logs.neutron, wyllie_porosity(logs.slowness)]
    rock = (np.ptp(porosities, axis=0) <= _AGREED) | (logs.pef < _ROCK_PEF) | (wander > _ROUGH)
    rock |= (np.abs(correction) <= _ON_ROCK) & np.isfinite(logs.density) & ~heavy
    return Evidence(wander <= _PIPE_TOLERANCE, logs.pef >= _IRON_PEF, steel, rock)


def cased_rows(depth: np.ndarray, seen: Evidence) -> int:
    """How many rows, from the first, are in casing: most show steel, one more sign, and no rock.

    A sign counts only if it ends with them. The caliper must show the shoe.
    """

    def rows_with(steel: np.ndarray, *weak: np.ndarray) -> int:
        cased = steel.any(axis=0) & (steel.sum(axis=0) + sum(weak) >= 2) & ~seen.rock
        return int(np.argmax(np.r_[0, np.cumsum(np.where(cased, 1, -1))]))

    iron = seen.iron & ~seen.steel[2]
    rows = rows_with(seen.steel, seen.smooth, iron)
    if rows in (0, len(depth)):
        return 0
    steel, iron = seen.steel[seen.steel[:, rows:].mean(axis=1) < 0.5], iron & (iron[rows:].mean() < 0.5)
    rows = rows_with(steel, seen.smooth, iron)
    if seen.smooth[rows : rows + round(_SHORTEST_CASING / usual_step(depth)) + 1].all():
        rows = rows_with(steel, iron)
    return rows if rows and depth[rows - 1] - depth[0] >= _SHORTEST_CASING else 0


def pad_off_wall(logs: Readings) -> np.ndarray:
    """Where the density is far lighter than the sonic log allows, and PEF or its own value shows mud.

    Vugs and gas part the two as well, but leave PEF that of the rock.
    """
    by_density = density_porosity(logs.density)
    excess = by_density - wyllie_porosity(logs.slowness)
    is_mud = ((logs.pef < _MUDDY_PEF) & (logs.density < _MUDDY_DENSITY)) | (logs.density < LIGHTEST_ROCK)
    return grown(is_mud & (excess > _OFF_WALL), (excess > _OFF_WALL / 2) & near(logs.depth, is_mud, _PAD_LENGTH))


def frozen_ends(depth: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Where a log that otherwise varies repeats its first or its last reading, as before the tool is picked up."""
    frozen, known = np.zeros(len(depth), bool), np.flatnonzero(np.isfinite(values))
    change = np.abs(np.diff(values[known]))
    if len(change) <= _RAGGED or np.mean(change == 0) > _STANDSTILL:
        return frozen
    for rows, steps in ((known, change), (known[::-1], change[::-1])):
        count = _RAGGED + int(np.argmax(np.r_[steps[_RAGGED:] > _STILL * np.median(change), True]))
        # A slow drift is rock, so most of the steps must be no change at all.
        is_long = abs(depth[rows[count]] - depth[rows[0]]) >= _SHORTEST_PICK_UP and count >= 2 * _RAGGED
        if is_long and np.mean(steps[:count] == 0) >= 0.5:
            frozen[rows[: count + 1]] = True
    return frozen
