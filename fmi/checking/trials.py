"""One stretch of a run's image, analysed again: as it is, turned and upside down, and with features planted."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fmi.analysis.analyse import Analysis, Conditions, analyse_stretch
from fmi.core.filters import grow, label_around
from fmi.core.image import ImageLog
from fmi.planes.matching import pair_planes
from fmi.planes.picks import OPEN_FRACTURE
from fmi.pores.label import Label
from fmi.synthetic.planting import Feature, Planting
from petro.core.resample import sample_edges

_STRETCH = 3.0  # metres: long enough for bedding and the faults of pads to show
_MOST_ROUNDS = 8  # of planting, in an image shorter than the length asked for
# By diameter in metres, the vugs in a metre of hole: about 1 % of the wall in all, which leaves the rock much as it is.
_VUGS = {0.06: 1, 0.035: 2, 0.02: 5, 0.012: 8, 0.008: 10, 0.005: 10}
_APERTURES, _WIDTHS = (5e-5, 2e-4, 1e-3), (0.001, 0.002, 0.004, 0.008)  # metres: where apertures are measured, or not
_FRACTURE_SPACING = 0.6  # metres
_SAME_PLANE = 0.05, 10.0  # metres and degrees
_TURN = 185 / 360  # upside down and half turned, planes lie as they did; a little more takes it off the network's grid
_LEAST_TRACE = 0.002  # of the wall: a smaller change is only the end of a trace moving into the next window
RESULT = np.dtype([(name, float) for name in ("label", "size", "depth", "found", "area", "picked", "aperture")])
"""Of one planted feature. `area` and `aperture` are what was found over what is true."""


class Trial(NamedTuple):
    image: ImageLog
    conditions: Conditions
    seeds: list[list[int]]  # one for each round of planting


class Outcome(NamedTuple):
    results: np.ndarray  # of `RESULT`
    unsteady: list[tuple[float, float, str]]  # top, bottom, and the curve that changed
    length: float
    too_dark: float  # the share of its measured wall


def lay_out_trials(image: ImageLog, conditions: Conditions, length: float, seed: int) -> tuple[int, Iterator[Trial]]:
    """One stretch from each equal part of the rows that the file has, for about `length` metres; and their number."""
    wanted, rows = length / image.step, np.unique(image.own_rows)
    count = max(1, round(min(wanted, len(rows)) * image.step / image.grid(conditions.hole.radius).sized(_STRETCH)))
    rounds, rng = int(np.clip(round(wanted / len(rows)), 1, _MOST_ROUNDS)), np.random.default_rng(seed)

    def trial(number: int, part: np.ndarray) -> Trial:
        size = min(round(wanted / count), len(part))
        own = part[rng.integers(len(part) - size + 1)] + np.arange(size)
        stretch = ImageLog(image.read(own), image.top + image.step * own, image.kind)
        return Trial(stretch, conditions, [[seed, number, turn] for turn in range(rounds)])

    return count, map(trial, range(count), np.array_split(rows, count))


def run_trial(trial: Trial) -> Outcome:
    plain, results = analyse_stretch(trial.image, trial.conditions), []
    for seed in trial.seeds:
        planting = _planted(plain, np.random.default_rng(seed))
        results.append(recovered(planting.features, analyse_stretch(planting.image(), trial.conditions)))
    too_dark = planting.too_dark.sum() / max(planting.measured.sum(), 1)
    return Outcome(np.concatenate(results), _unsteady(plain, trial), trial.image.rows * trial.image.step, too_dark)


def _planted(plain: Analysis, rng: np.random.Generator) -> Planting:
    planting, image, sized, apertures = Planting(plain, rng), plain.image, plain.grid.sized, plain.first_pass.apertures
    length, widths = (image.bottom - image.top) / sized(1), _APERTURES if apertures and apertures.rm else _WIDTHS
    ends = np.linspace(image.top, image.bottom, 1 + max(1, round(length / _FRACTURE_SPACING)))
    for number, depth in enumerate((ends[1:] + ends[:-1]) / 2, int(rng.integers(len(widths)))):
        planting.add_fracture(sized(widths[number % len(widths)]), float(depth))
    for diameter, per_metre in _VUGS.items():
        planting.add_vugs(sized(diameter), max(1, round(per_metre * length)))
    return planting


def recovered(features: list[Feature], analysis: Analysis) -> np.ndarray:
    """The `RESULT` of each. A feature is found if half of its pixels have its label, or for a trace lie beside it."""
    labels, picks = analysis.labels[:], [pick for pick in analysis.picks if pick.type == OPEN_FRACTURE]
    vug, beside_trace = label_around(labels == Label.VUG)[0], grow(labels == Label.FRACTURE, analysis.grid, 0)
    areas, results = np.bincount(vug.ravel()), list[tuple]()
    planes = np.reshape([(pick.depth, pick.apparent_dip, pick.apparent_azimuth) for pick in picks], (-1, 3))
    for label, size, depth, pixels, plane in features:
        if plane:
            pairs = pair_planes(np.array([[depth, plane.apparent_dip, plane.apparent_azimuth]]), planes, *_SAME_PLANE)
            aperture = picks[pairs[0, 1]].aperture_mm / plane.aperture_mm if len(pairs) else np.nan
            is_measured = analysis.first_pass.apertures and analysis.first_pass.apertures.rm
            share = float(beside_trace.take(pixels).mean())
            results.append((label, size, depth, share >= 0.5, share, len(pairs), aperture if is_measured else np.nan))
        else:
            own = vug.take(pixels)
            area = areas[np.unique(own[own > 0])].sum() / len(pixels)
            results.append((label, size, depth, (own > 0).mean() >= 0.5, area, np.nan, np.nan))
    return np.array(results, RESULT)


def _unsteady(plain: Analysis, trial: Trial) -> list[tuple[float, float, str]]:
    """The intervals in which a porosity changes by more than its band, once the stretch is turned and upside down."""
    image, (hole, _, settings, rules), curves = trial.image, trial.conditions, plain.curves
    step = settings.image_curves.step_m
    mirror = step * round((image.top + image.bottom) / step)  # so that each window meets the same rock again
    pixels = np.roll(image.pixels[:][::-1], round(_TURN * image.columns), axis=1)
    conditions = trial.conditions._replace(
        hole=replace(hole, depth=mirror - hole.depth[::-1], diameter=hole.diameter[::-1]),
        rules=[rule._replace(top=mirror - rule.bottom, bottom=mirror - rule.top) for rule in rules],
    )
    turned = analyse_stretch(ImageLog(pixels, mirror - image.depth[::-1], image.kind), conditions).curves

    def both(name: str) -> np.ndarray:
        return np.array([curves[name], np.interp(mirror - curves.depth, turned.depth, turned[name])])

    (upper, lower), found = sample_edges(curves.depth), []
    for name in ("PHI_VUG", "PHI_FRAC"):
        has_changed = np.ptp(both(name), axis=0) > (both(f"{name}_HIGH") - both(f"{name}_LOW")).max(axis=0)
        has_changed &= name == "PHI_VUG" or np.ptp(both("FRAC_AREA"), axis=0) > _LEAST_TRACE
        runs = np.flatnonzero(np.diff(np.r_[0, has_changed, 0])).reshape(-1, 2)
        found += [(float(upper[first]), float(lower[stop - 1]), name) for first, stop in runs]
    return sorted(found)
