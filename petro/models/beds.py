"""Rocks that porosity logs mistake for reservoir: salt, anhydrite, gypsum and coal.

Each is known by its density and one more log at least. Every other log that has a value can refute it.
"""

from typing import NamedTuple

import numpy as np

from petro.models.intervals import grown, near, runs, usual_nearby
from petro.models.porosity import density_porosity

_SHOULDER = 0.6  # metres over which the logs mix a bed with its neighbour
_THICKEST_PARTING = 10.0  # metres of impure salt between two beds of clean salt
_SALT_SEQUENCE = 30.0  # metres from clean salt within which a thin bed of it is likely
_HOST = 60.0  # metres round a seam, whose usual readings it stands out from
_CROSSOVER = 0.05  # density less neutron porosity: an eighth of what pure salt gives
_DRY = 0.2  # neutron over density porosity; gas leaves water in the pores, and reads more


class Readings(NamedTuple):
    """One value a depth, NaN where there is none. Units are the program's; `washed_out` is a mask."""

    depth: np.ndarray
    density: np.ndarray
    neutron: np.ndarray
    slowness: np.ndarray
    pef: np.ndarray
    resistivity: np.ndarray
    gamma: np.ndarray
    caliper: np.ndarray
    washed_out: np.ndarray


def _within(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return (values >= low) & (values <= high)


def _allows(values: np.ndarray, low: float = -np.inf, high: float = np.inf) -> np.ndarray:
    """A log with no value refutes nothing."""
    return np.isnan(values) | _within(values, low, high)


def _sounds_like_salt(logs: Readings) -> np.ndarray:
    return _within(logs.slowness, 62, 74) & _allows(logs.neutron, high=0.09)


def may_be_gas(neutron: np.ndarray, slowness: np.ndarray, pef: np.ndarray) -> np.ndarray:
    """Where no log tells salt from a porous gas sand, which is as light and nearly as dry."""
    return np.isnan(slowness) & np.isnan(pef) & _allows(neutron, low=0.01)


def _clean_salt(logs: Readings) -> np.ndarray:
    """Salt reads 2.04 g/cm3, no neutron porosity, 67 us/ft and PEF 4.65. Gas rock as light is slower and wetter."""
    light = _within(logs.density, 1.8, 2.2) | (logs.washed_out & (logs.density < 2.2))
    by_sonic = _sounds_like_salt(logs) & (np.isfinite(logs.neutron) | ~logs.washed_out)
    by_neutron = (logs.neutron <= 0.05) & _allows(logs.slowness, 58, 80)
    # A washout fills the view of the neutron with mud, and leaves the deeper logs to tell.
    by_resistivity = (logs.resistivity >= 1000) & _allows(logs.slowness, 62, 80)
    by_resistivity &= _allows(logs.neutron, high=0.12) | (logs.washed_out & np.isfinite(logs.slowness))
    # Resistivity is often spoilt in salt, so it refutes only where the sonic and neutron logs do not both agree.
    insulating = _allows(logs.resistivity, low=20) | (by_sonic & by_neutron)
    insulating &= ~(may_be_gas(logs.neutron, logs.slowness, logs.pef) & (logs.resistivity < 200))
    pure = _allows(logs.pef, low=3.3) & _allows(logs.gamma, high=100)
    return light & (by_sonic | by_neutron | by_resistivity) & insulating & pure


def halite(logs: Readings) -> np.ndarray:
    """Clean salt, with its shoulders, its impure partings and the thin beds near it."""
    clean = _clean_salt(logs)
    by_density = density_porosity(logs.density)
    crossed = by_density - logs.neutron > _CROSSOVER
    dry = crossed & (logs.neutron < _DRY * by_density) & _allows(logs.slowness, high=74) & _allows(logs.pef, low=3.3)
    salt = clean | (dry & near(logs.depth, clean, _SALT_SEQUENCE))
    salty = crossed | (np.isnan(logs.neutron) & (logs.density < 2.4))
    for start, stop in runs(~salt):
        enclosed = start > 0 and stop < len(salt) and logs.depth[stop] - logs.depth[start] <= _THICKEST_PARTING
        if enclosed and np.mean(salty[start:stop] & (logs.density[start:stop] < 2.3)) > 0.5:
            salt[start:stop] = True
    # Only so far: a gas reservoir may lie right under its seal.
    return grown(
        salt, (salty | (_sounds_like_salt(logs) & np.isfinite(logs.neutron))) & near(logs.depth, salt, _SHOULDER)
    )


def anhydrite(logs: Readings) -> np.ndarray:
    """2.98 g/cm3 and no neutron porosity. No dolomite is as dense, and siderite or pyrite lie in wet shale."""
    dense = _within(logs.density, 2.91, 3.1) & _allows(logs.pef, low=4.2) & _allows(logs.gamma, high=60)
    return dense & _allows(logs.neutron, high=0.06) & _allows(logs.slowness, high=60)


def gypsum(logs: Readings) -> np.ndarray:
    """2.35 g/cm3, 52 us/ft, and a neutron porosity of a half or more from its bound water. Shale is slow and hot."""
    wet = _within(logs.density, 2.25, 2.55) & (logs.neutron >= 0.4)
    witnessed = (logs.slowness <= 62) | (((logs.resistivity >= 100) | (logs.gamma <= 25)) & ~logs.washed_out)
    allowed = _allows(logs.slowness, high=62) & _allows(logs.resistivity, low=20) & _allows(logs.gamma, high=45)
    seeds = wet & witnessed & allowed
    mixed = logs.neutron - density_porosity(logs.density) > 0.16  # beyond any dolomite
    return grown(seeds, mixed & near(logs.depth, seeds, _SHOULDER))


def coal(logs: Readings) -> np.ndarray:
    """Light, rich in hydrogen and slow. So is soft chalk, but not beside its host; and a cave, but mud conducts."""
    lighter = usual_nearby(logs.depth, logs.density, _HOST) - logs.density
    slower = logs.slowness - usual_nearby(logs.depth, logs.slowness, _HOST)
    more_resistive = logs.resistivity / usual_nearby(logs.depth, logs.resistivity, _HOST)
    witnessed = np.isfinite(logs.neutron) | np.isfinite(logs.slowness)
    pure = (logs.density <= 1.8) & _allows(logs.neutron, low=0.35) & _allows(logs.slowness, low=95) & witnessed
    by_resistivity = (logs.resistivity >= 10) & (np.isfinite(logs.slowness) | ~logs.washed_out)
    by_resistivity &= (more_resistive > 0.5) | (logs.density <= 1.5)
    by_contrast = np.isnan(logs.resistivity) & ~logs.washed_out & (lighter > 0.6) & _allows(slower, low=30)
    # A thin or ashy seam is as hot as a lean shale. Oil shale is hotter, and porous chalk colder.
    ashy = (logs.density <= 2.15) & (logs.neutron >= 0.4) & _within(logs.gamma, 40, 130) & ~logs.washed_out
    ashy &= (lighter > 0.25) & (slower > 5) & (more_resistive > 1) & (logs.resistivity >= 1.5)
    seeds = ((pure & (by_resistivity | by_contrast)) | ashy) & _allows(logs.pef, high=2.5)
    mixed = (logs.density < 2.15) | ((logs.density <= 2.3) & (logs.neutron >= 0.4) & (slower > 0))
    return grown(seeds, mixed & near(logs.depth, seeds, _SHOULDER))


BEDS = {"halite": halite, "anhydrite": anhydrite, "gypsum": gypsum, "coal": coal}
