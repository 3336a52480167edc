"""Vugs and fractures of known size, drawn into an analysed image in its own scale, blur and noise."""

from typing import NamedTuple

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from fmi.analysis.analyse import Analysis
from fmi.core.filters import MAD_TO_SIGMA, blur, distance_within, fill_gaps, grow, label_around, smooth
from fmi.core.geometry import TAU, Grid, Sinusoid
from fmi.core.image import ImageLog
from fmi.core.measures import BAND, TOOL_BLUR
from fmi.planes.picks import OPEN_FRACTURE
from fmi.planes.profiles import luthi_souhaite_aperture
from fmi.pores.label import Label
from fmi.preprocessing.normalise import CALIBRATED, Scale
from fmi.synthetic.wall import TruePlane

_VOID_OVER_ROCK = 2.5  # ln conductivity: the least by which a cavity outdoes the usual rock, in a well that shows none
_INSIDE, _FEWEST_VUGS = 2, 5  # pixels from a vug's edge; and the vugs that tell how dark a planted one is
_BED, _ANYWHERE = 0.05, 0.2  # metres over which vugs are counted; and a barren bed's share of the usual planting
_LEAST_ROOM = 1.0  # signal units between the rock and a void; darker rock is shale, or clipped, and shows no pore
_EDGES, _BLURS = 0.995, (0.4, 3.0)  # the quantile of gradients that are edges; and the range of their blur in pixels
_DIPS, _CLEAR_OF_BEDDING = (30, 78), 25  # degrees; a plane nearer the bedding is a seam by definition
_TRIES = 20


class Feature(NamedTuple):
    label: Label
    size: float  # metres: a vug's diameter, or a fracture's width
    depth: float
    pixels: np.ndarray  # flat indices of those that show it: all of a vug, or a fracture's trace to half its height
    plane: TruePlane | None = None


class Planting:
    """Add features, and then take the `image`. Nothing is put where the `analysis` found something."""

    def __init__(self, analysis: Analysis, rng: np.random.Generator) -> None:
        self._analysis, self._rng, self.features = analysis, rng, list[Feature]()
        scale, grid, labels = analysis.scale, analysis.grid, analysis.labels[:]
        self._pixels = analysis.image.read(np.arange(analysis.image.rows))
        self._depth = grid.top + grid.step * np.arange(len(labels))
        self.measured = np.isfinite(signal := scale.signal(self._pixels)) & (labels != Label.NOT_MEASURED)
        self._signal = fill_gaps(signal, self.measured, grid)
        cores = distance_within(labels == Label.VUG) > _INSIDE  # of vugs so large that hardly any bed hides them
        self._voids, self._vugginess = _void_levels(self._signal, cores, scale), _vugginess(cores, grid)
        self._void = np.full(labels.shape, np.median(self._voids), np.float32)
        self._rock = smooth(self._signal, grid, grid.sized(TOOL_BLUR))
        taken = grow(self.measured & (labels != Label.MATRIX), grid, TOOL_BLUR)
        self.too_dark = self.measured & ~taken & (self._rock > self._void - _LEAST_ROOM)
        self._free = ~taken & ~self.too_dark
        self._blur = _edge_blur(self._linear(self._signal), self.measured)
        self._share, self._added = np.zeros((2, *labels.shape), np.float32)

    def _linear(self, signal: np.ndarray) -> np.ndarray:
        """What a tool averages: conductivity, where the signal is its logarithm."""
        return np.exp(signal) if self._analysis.scale.is_logarithmic else signal

    def add_fracture(self, width: float, depth: float) -> None:
        """It is full of mud where the run measures apertures, and otherwise as dark as a vug before it is blurred."""
        grid, first = self._analysis.grid, self._analysis.first_pass
        for _ in range(_TRIES):
            plane = TruePlane(depth, OPEN_FRACTURE, self._rng.uniform(*_DIPS), self._rng.uniform(0, 360), 1000 * width)
            curve = Sinusoid.of_plane(depth, plane.apparent_dip, plane.apparent_azimuth, grid.radius)
            if not first.bedding.least_angle_to([curve])[0] < _CLEAR_OF_BEDDING:
                break
        angle = np.arctan(curve.slope(grid.theta) / grid.radius)
        sigma = np.hypot(self._blur[0] * grid.step * np.cos(angle), self._blur[1] * grid.arc * np.sin(angle))
        half_height = curve.amplitude + width + 4 * sigma.max()
        rows = slice(*np.searchsorted(self._depth, [depth - half_height, depth + half_height]))
        distance = np.abs(self._depth[rows, None] - curve.at(grid.theta)) * np.cos(angle)
        share = ndtr((width / 2 - distance) / sigma) - ndtr((-width / 2 - distance) / sigma)
        if (tool := first.apertures) and tool.rm:
            flushed = 1000 / np.exp(self._rock[rows])
            self._added[rows] += share * 1000 / luthi_souhaite_aperture(1, tool.rm, flushed, b=tool.b, c=tool.c)
        else:
            self._share[rows] = np.maximum(self._share[rows], share)
        shown = (share > share.max(axis=0, initial=1e-9) / 2) & (self._free & self.measured)[rows]
        self._free[rows] &= distance > width / 2 + grid.sized(TOOL_BLUR)
        if shown.sum() > grid.columns / 4:
            pixels = np.flatnonzero(shown) + rows.start * grid.columns
            self.features.append(Feature(Label.FRACTURE, width, depth, pixels, plane))

    def add_vugs(self, diameter: float, count: int) -> None:
        """Lobed ellipses, each centred on a measured pixel. There are fewer where there is no room."""
        grid, rng = self._analysis.grid, self._rng
        down, aside = grid.rows_in(diameter) + 1, min(grid.columns_in(diameter) + 1, grid.columns // 2 - 1)
        has_room = self.measured & (distance_within(self._free) * min(grid.step, grid.arc) > diameter / 2)
        has_room[:down] = has_room[-down:] = False
        places, share = np.flatnonzero(has_room), np.zeros_like(self._share)
        weights = self._vugginess[places // grid.columns]
        for place in rng.choice(places, _TRIES * count, p=weights / weights.sum()) if places.size else ():
            row, column = divmod(place, grid.columns)
            rows, columns = np.ogrid[-down : down + 1, -aside : aside + 1]
            patch = row + rows, (column + columns) % grid.columns
            beyond = _beyond_outline(
                (columns + rng.random()) * grid.arc, (rows + rng.random()) * grid.step, diameter, rng
            )
            shown = (beyond < 0) & self.measured[patch]
            if count and shown.any() and self._free[patch][beyond < 0].all():
                share[patch] += np.clip(0.5 - beyond / np.sqrt(grid.step * grid.arc), 0, 1)
                self._void[patch] = np.where(beyond < grid.sized(TOOL_BLUR), rng.choice(self._voids), self._void[patch])
                self._free[patch] &= beyond > grid.sized(BAND)
                pixels = np.ravel_multi_index(patch, share.shape)[shown]
                self.features.append(Feature(Label.VUG, diameter, float(self._depth[row]), pixels))
                count -= 1
            if not count:
                break
        self._share = np.maximum(self._share, blur(share, *self._blur).clip(max=1))

    def image(self) -> ImageLog:
        scale, rock = self._analysis.scale, self._linear(self._signal)
        mixed = rock + self._share * np.maximum(self._linear(self._void) - rock, 0) + self._added
        signal = np.log(mixed) if scale.is_logarithmic else mixed
        # Mixing smooths the tool's noise away, which a real vug would have.
        noise = _noise(self._signal, self.measured) * self._rng.standard_normal(signal.shape)
        signal = signal + np.sqrt(self._share * (2 - self._share)) * noise
        signal = signal if scale.kind in CALIBRATED else signal.clip(*scale.quantiles[[0, -1]])
        is_changed = self.measured & (self._share + self._added > 1e-3)
        return ImageLog(np.where(is_changed, scale.value(signal), self._pixels), self._depth, self._analysis.image.kind)


def _vugginess(cores: np.ndarray, grid: Grid) -> np.ndarray:
    """By row, how often to plant: most in the beds that have vugs, as it is theirs that the porosity may lack."""
    density = gaussian_filter1d(cores.mean(axis=1), grid.rows_for(_BED))
    return density + _ANYWHERE * density.mean() + 1e-9


def _void_levels(signal: np.ndarray, inside: np.ndarray, scale: Scale) -> np.ndarray:
    """The signal `inside` each vug; or if there are few, the open end of the scale."""
    vug = np.unique(label_around(inside)[0][inside], return_inverse=True)[1]
    if vug.max(initial=0) >= _FEWEST_VUGS:
        return np.bincount(vug, signal[inside]) / np.bincount(vug)
    return np.array([max(scale.darkest, np.median(scale.quantiles) + _VOID_OVER_ROCK * (scale.kind in CALIBRATED))])


def _beyond_outline(x: np.ndarray, z: np.ndarray, diameter: float, rng: np.random.Generator) -> np.ndarray:
    """Metres outside a lobed ellipse with the area of a circle of this diameter."""
    place, stretch = (x + 1j * z) * np.exp(1j * rng.normal(0, 0.6)), rng.uniform(1, 1.4)
    place = place.real / stretch + 1j * place.imag * stretch
    return np.abs(place) - diameter / 2 * (1 + rng.uniform(0, 0.2) * np.cos(3 * np.angle(place) + rng.uniform(0, TAU)))


def _edge_blur(values: np.ndarray, measured: np.ndarray) -> list[float]:
    """In rows and in columns. More blur flattens a sharp edge more than one that was blurred already."""
    blurs = []
    for axis in (0, 1):
        fine, coarse = (np.abs(np.gradient(blur(values, sigma, sigma), axis=axis))[measured] for sigma in (1, 2))
        edges = coarse >= np.quantile(coarse, _EDGES) if coarse.size else slice(0)
        ratio = np.clip(fine[edges].sum() / (coarse[edges].sum() + 1e-9), 1.01, 2) ** 2
        # For a step, the ratio is (blur^2 + 4) / (blur^2 + 1). The gradient itself blurs by a variance of a third.
        blurs.append(float(np.sqrt(np.clip((4 - ratio) / (ratio - 1) - 1 / 3, *np.square(_BLURS)))))
    return blurs


def _noise(signal: np.ndarray, measured: np.ndarray) -> float:
    """The standard deviation of white noise, from second differences both ways, in which beds and stripes cancel."""
    rest = cv2.Sobel(signal, cv2.CV_32F, 2, 2)[measured] / 6
    return MAD_TO_SIGMA * float(np.median(np.abs(rest))) if rest.size else 0.0
