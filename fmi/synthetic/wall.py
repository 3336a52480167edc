"""The true borehole wall of a synthetic well. It shares no drawing code with the detectors that it tests."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from fmi.core.filters import smooth
from fmi.core.geometry import TAU, Grid
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.pores.labelling import Label

_SHALE_CONDUCTIVITY = 1300.0  # mS/m
CAVITY_CONDUCTIVITY = 2600.0  # a button over mud saturates well below the mud's own conductivity
_OIL_CONDUCTIVITY = 2.0  # what a button reads over oil-based mud
_TRACE_SIGMA = 0.0018  # metres: how far current spreads beside a fracture
_ALONG_HOLE = 88.0  # degrees of apparent dip
_CLEAR_OF_BEDDING = 25.0  # degrees; a fracture nearer the bedding than this cannot be told from a seam


class TruePlane(NamedTuple):
    depth: float
    type: str
    apparent_dip: float
    apparent_azimuth: float
    aperture_mm: float = np.nan


def wiggle(rng: np.random.Generator, count: int, sigma: float) -> np.ndarray:
    """Smooth periodic noise with a standard deviation of about 1."""
    noise = gaussian_filter1d(rng.standard_normal(count), sigma, mode="wrap")
    return noise * np.sqrt(max(2 * np.sqrt(np.pi) * sigma, 1))


class Wall:
    """Conductivity in mS/m, with the labels and planes that made it."""

    def __init__(self, grid: Grid, rows: int, rm: float, rng: np.random.Generator, *, in_oil: bool = False) -> None:
        self.grid, self.rm, self.rng, self.in_oil = grid, rm, rng, in_oil
        self.depth = grid.top + grid.step * np.arange(rows)
        self.labels = np.zeros((rows, grid.columns), np.uint8)
        self.fracture_porosity = np.zeros(rows)
        self.planes: list[TruePlane] = []

    def bedding_at(self, depth: float) -> tuple[float, float]:
        return float(np.interp(depth, self.depth, self._dip)), float(np.interp(depth, self.depth, self._azimuth)) % 360

    def trace_of(self, depth: float, dip: float, azimuth: float) -> np.ndarray:
        return depth + self.grid.radius * np.tan(np.radians(dip)) * np.cos(self.grid.theta - np.radians(azimuth))

    def lay_beds(self, dip: float, shale_share: float, texture: float, *, along_hole: bool = False) -> None:
        rng, grid, rows = self.rng, self.grid, len(self.depth)
        self._dip = np.abs(dip + 1.5 * wiggle(rng, rows, 1.5 / grid.step))
        self._azimuth = rng.uniform(0, 360) + 5 * wiggle(rng, rows, 1.5 / grid.step)
        lean = np.cos(grid.theta - np.radians(self._azimuth)[:, None]) * np.tan(np.radians(self._dip))[:, None]
        traces = self.depth[:, None] + grid.radius * lean
        # For each pixel, the depth at which its bedding plane cuts the axis.
        level = np.stack([self.depth - np.interp(self.depth, trace, trace - self.depth) for trace in traces.T], axis=1)
        if along_hole:  # it rises and falls through level beds, so none draws a sinusoid
            self._dip[:], self._azimuth[:] = _ALONG_HOLE, 0
            climb = np.sin(rng.uniform(0, TAU) + (self.depth - grid.top) / 3) * grid.radius
            level = self.depth.mean() + climb[:, None] - grid.radius * np.cos(grid.theta)

        tops = grid.top + np.cumsum(0.08 + rng.gamma(2, 0.2, 4 + int(5 * rows * grid.step)))
        tops = tops[tops < self.depth[-1]]
        is_shale = rng.random(len(tops) + 1) < shale_share
        porosity = np.where(is_shale, 0.08, rng.uniform(0.035, 0.16, len(is_shale)))
        conductivity = np.where(is_shale, _SHALE_CONDUCTIVITY, 1000 * porosity**2 / self.rm)
        for top, contrast in zip(tops, np.abs(np.diff(np.log(conductivity))), strict=True) if not along_hole else ():
            self.planes.append(TruePlane(float(top), BED if contrast > 0.3 else "faint_bed", *self.bedding_at(top)))

        bed = np.searchsorted(tops, level)
        self.level, self.bed, self.tops = level, bed, tops
        self.porosity = porosity.astype(np.float32)[bed]
        self.shale = np.where(is_shale, 0.85, 0.03).astype(np.float32)[bed]
        self._vugginess = np.where(is_shale, 0, rng.gamma(1.2, 1, len(is_shale))).astype(np.float32)[bed]
        laminae = (
            np.interp(level, self.depth, wiggle(rng, rows, 0.005 / grid.step))
            * rng.uniform(0, 0.12, len(is_shale))[bed]
        )
        grain = sum(self.noise(size) for size in (0.002, 0.005, 0.02)) / np.sqrt(3)
        self.conductivity = (conductivity[bed] * np.exp(laminae + texture * grain)).astype(np.float32)
        self.bedded_conductivity = self.conductivity.mean(axis=1)  # by row, before any vug or fracture

    def noise(self, size: float) -> np.ndarray:
        noise = smooth(self.rng.standard_normal(self.labels.shape, np.float32), self.grid, size, least=0.3)
        return noise / noise.std()

    def across(self, trace: np.ndarray, smooth_trace: np.ndarray, reach: float = 0.03) -> tuple[slice, np.ndarray]:
        """The rows near a trace, and the distance of each pixel from it."""
        rows = slice(*np.searchsorted(self.depth, [trace.min() - reach, trace.max() + reach]))
        stretch = np.hypot(1, (np.roll(smooth_trace, -1) - np.roll(smooth_trace, 1)) / (2 * self.grid.arc))
        return rows, (self.depth[rows, None] - trace) / stretch

    def spread(self, distance: np.ndarray) -> np.ndarray:
        """A bell of unit area across a trace, wide enough for the pixels to sample."""
        sigma = max(self.grid.sized(_TRACE_SIGMA), 0.55 * self.grid.pixel)
        return np.exp(-0.5 * (distance / sigma) ** 2) / (sigma * np.sqrt(TAU))

    def add_seams(self, count: int) -> None:
        """Stylolites: thin, conductive, toothed and parallel to the bedding."""
        for depth in self.rng.uniform(self.depth[0], self.depth[-1], count).tolist():
            trace = self.trace_of(depth, *self.bedding_at(depth))
            rows, distance = self.across(
                trace + 0.002 * wiggle(self.rng, self.grid.columns, 0.004 / self.grid.arc), trace
            )
            self.conductivity[rows] *= 1 + self.rng.uniform(0.008, 0.02) * self.spread(distance)
            self.planes.append(TruePlane(depth, BED, *self.bedding_at(depth)))

    def add_fractures(self, count: int, *, healed: bool) -> None:
        """Two sets and some strays; wavy, and one in three stops part of the way round."""
        rng, grid = self.rng, self.grid
        strike = rng.uniform(0, 360)
        for depth in rng.uniform(self.depth[0] + 0.3, self.depth[-1] - 0.3, count).tolist():
            dip, azimuth = self.fracture_attitude(depth, strike)
            trace = self.trace_of(depth, dip, azimuth)
            rows, distance = self.across(trace, trace)
            distance += rng.uniform(0.0003, 0.002) * wiggle(rng, grid.columns, grid.columns / 40)
            reach = rng.uniform(0.55, 0.85) if rng.random() < 1 / 3 else 1.0
            bell = self.spread(distance) * ((grid.theta - rng.uniform(0, TAU)) % TAU <= reach * TAU)
            if healed:
                self.conductivity[rows] *= np.exp(-rng.uniform(0.005, 0.009) * bell)
                self.planes.append(TruePlane(depth, HEALED_FRACTURE, dip, azimuth))
                continue
            aperture = float(np.exp(rng.uniform(np.log(4e-5), np.log(1e-3))))
            if self.in_oil:  # it turns the current aside, as cement does, whatever its aperture
                self.conductivity[rows] *= np.exp(-(0.005 + 4 * aperture) * bell)
            else:
                self.conductivity[rows] += 1000 * aperture / self.rm * bell
            self.fracture_porosity[rows] += aperture * bell.mean(axis=1)
            self.labels[rows][bell > 0.5 * self.spread(np.zeros(1))] = Label.FRACTURE
            self.planes.append(TruePlane(depth, OPEN_FRACTURE, dip, azimuth, 1000 * aperture))

    def fracture_attitude(self, depth: float, strike: float) -> tuple[float, float]:
        bed_dip, bed_azimuth = np.radians(self.bedding_at(depth))
        while True:
            stray = self.rng.random() < 0.2
            dip = self.rng.uniform(30, 84) if stray else min(self.rng.normal(68, 7), 84)
            if bed_dip > np.radians(_ALONG_HOLE - 1):  # a steep fracture is nearly square to a level hole
                dip = 90 - dip
            azimuth = (
                self.rng.uniform(0, 360) if stray else strike + self.rng.choice([0, 150]) + self.rng.normal(0, 10)
            ) % 360
            tilt, turn = np.radians([dip, azimuth])
            cosine = np.cos(tilt) * np.cos(bed_dip) + np.sin(tilt) * np.sin(bed_dip) * np.cos(turn - bed_azimuth)
            if abs(cosine) < np.cos(np.radians(_CLEAR_OF_BEDDING)):
                return float(dip), float(azimuth)

    def add_vugs(self, porosity: float) -> None:
        """Lobed ellipses of log-normal size, commoner in some beds than in others."""
        rng, grid = self.rng, self.grid
        chance = self._vugginess[:, 0].astype(float)
        if not porosity or not chance.any():
            return
        count = round(porosity * len(self.depth) * grid.step * TAU * grid.radius / 2.2e-4)
        for row in rng.choice(len(chance), count, p=chance / chance.sum()):
            radius, stretch = min(0.0068 * np.exp(0.45 * rng.standard_normal()), 0.035), rng.uniform(1, 1.45)
            down, across = grid.rows_in(2.2 * radius) + 1, min(grid.columns_in(2.2 * radius) + 1, grid.columns // 2 - 1)
            rows = np.arange(max(row - down, 0), min(row + down + 1, len(chance)))[:, None]
            columns = np.arange(-across, across + 1)
            place = (columns + rng.random()) * grid.arc + 1j * (rows - row + rng.random()) * grid.step
            place *= np.exp(1j * rng.normal(0, 0.6))
            place = place.real / stretch + 1j * place.imag * stretch
            lobes = sum(
                rng.uniform(0, 0.14) * np.cos(order * np.angle(place) + rng.uniform(0, TAU)) for order in (3, 4)
            )
            inside = np.clip(0.5 + (radius * (1 + lobes) - np.abs(place)) / np.sqrt(grid.step * grid.arc), 0, 1)
            pixels = rows, (columns + rng.integers(grid.columns)) % grid.columns
            inside *= self._vugginess[pixels] > 0
            fill = CAVITY_CONDUCTIVITY * rng.uniform(0.7, 1.3)
            change = np.maximum(fill - self.conductivity[pixels], 0)
            self.conductivity[pixels] += inside * (
                _OIL_CONDUCTIVITY - self.conductivity[pixels] if self.in_oil else change
            )
            self.labels[pixels] = np.where(inside > 0.5, Label.VUG, self.labels[pixels])

    def add_damage(self) -> None:
        """Breakouts in the top third, induced fractures square to them in the middle, a tool mark at the bottom."""
        rng, grid, rows = self.rng, self.grid, len(self.depth)
        stress, height = rng.uniform(0, TAU), min(grid.rows_in(0.6), rows // 4)
        marks = [(0, stress, 0.3), (0, stress + np.pi, 0.3)]
        marks += [(1, stress + side * np.pi / 2, 0.003 / grid.radius) for side in (1, -1)] + [
            (2, stress + 1, 0.004 / grid.radius)
        ]
        starts = [third * rows // 3 + int(rng.integers(rows // 3 - height)) for third in range(3)]
        for third, azimuth, half_width in marks:
            part = slice(starts[third], starts[third] + height)
            centre = azimuth + 0.0015 / grid.radius * wiggle(rng, height, 0.03 / grid.step)
            width = max(half_width, 0.7 * TAU / grid.columns) * (1 + 0.12 * wiggle(rng, height, 0.02 / grid.step))
            if third == 0:
                width *= np.sin(np.linspace(0.05, np.pi - 0.05, height)) ** 0.3
            inside = np.abs((grid.theta - centre[:, None] + np.pi) % TAU - np.pi) < width[:, None]
            self.conductivity[part][inside] = CAVITY_CONDUCTIVITY
            self.labels[part][inside] = Label.ARTEFACT
