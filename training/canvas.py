"""A stretch of wall while it is being made, and the tools that draw on it.

Lengths are in columns, and levels in ln conductivity, high being dark. The ranges from which things are drawn are
meant to be wider than nature's: none is tuned, and each kind of thing is there because a real image shows it.
"""

import math

import cv2
import numpy as np

from fmi.segmentation.classes import PixelClass

TAU = 2 * math.pi
UNSURE = 255  # a label that the loss passes over
_SUBPIXEL = 3  # bits


class RandomSource:
    """Seeded random numbers, as plain floats."""

    def __init__(self, *seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.rng.random()

    def size(self, low: float, high: float) -> float:
        """Evenly in its logarithm."""
        return low * (high / low) ** self.rng.random()

    def count(self, low: int, high: int) -> int:
        return int(self.size(low, high + 1))

    def sign(self) -> int:
        return 1 if self.chance(0.5) else -1

    def wiggle(self, count: int, length: float) -> np.ndarray:
        """Smooth periodic noise of standard deviation 1, which keeps its value for about `length` samples."""
        bell = np.exp(-0.5 * (np.fft.rfftfreq(count) * TAU * min(length, count / 6) / 2) ** 2)
        bell[0] = 0
        noise = np.fft.irfft(np.fft.rfft(self.rng.standard_normal(count)) * bell, count)
        return (noise / (noise.std() + 1e-9)).astype(np.float32)


def blur(values: np.ndarray, down: float, aside: float | None = None) -> np.ndarray:
    aside = down if aside is None else aside
    half_width = math.ceil(2.5 * aside)
    wide = cv2.copyMakeBorder(values, 0, 0, half_width, half_width, cv2.BORDER_WRAP)
    size = 2 * half_width + 1, 2 * math.ceil(2.5 * down) + 1
    return cv2.GaussianBlur(wide, size, sigmaX=aside, sigmaY=down)[:, half_width:-half_width]


def ramp(values: np.ndarray) -> np.ndarray:
    """0 well below zero, a half at it, and 1 well above."""
    return np.clip(values + 0.5, 0, 1).astype(np.float32)


class Canvas:
    """The rock, what is open in it, how far the tool stood off it, and the class of each pixel."""

    def __init__(self, random: RandomSource, rows: int, columns: int) -> None:
        self.random, self.rows, self.columns, self.shape = random, rows, columns, (rows, columns)
        # A row's height, which is wrong where a picture's depths are a guess.
        self.aspect = random.size(0.55, 3) if random.chance(0.35) else random.size(0.8, 2.2)
        self.grain = random.size(0.55, 1.8)  # 2 mm, in holes from wide to slim
        self.radius = columns / TAU
        self.x, self.y = np.arange(columns, dtype=np.float32), np.arange(rows, dtype=np.float32)[:, None]
        self.theta = (self.x + 0.5) / self.radius
        self.is_plain = random.chance(0.25)  # sharp beds and a fine even texture, as a textbook draws them
        self.rock, self.opening, self.defocus, self.standoff = np.zeros((4, rows, columns), np.float32)
        self.level = self.y + 0 * self.x  # the row at which each pixel's bedding plane cuts the axis
        self.bedding: tuple[float, float] | None = None  # dip and azimuth in radians, where any shows
        self.classes = np.zeros(self.shape, np.uint8)
        self.mud: float | None = None  # its level, while the image still has the rock's own scale
        self.is_clipped = False  # so hard that its light beds are white and its vugs black
        self.well_seed = int(random.rng.integers(2**31))  # of the rest of its well, which sets the histogram

    def noise(self, down: float, aside: float | None = None) -> np.ndarray:
        """A smooth field of standard deviation about 1, with cells of this size, that closes round the hole."""
        down, aside = (down / self.aspect, down) if aside is None else (down, aside)
        rows, columns = int(self.rows / max(down, 1)) + 2, max(2, round(self.columns / max(aside, 1)))
        cells = self.random.rng.standard_normal((rows, columns), np.float32)
        spare = round(2 * self.columns / columns)
        wide = cv2.resize(
            cv2.copyMakeBorder(cells, 0, 0, 2, 2, cv2.BORDER_WRAP),
            (self.columns + 2 * spare, self.rows),
            interpolation=cv2.INTER_CUBIC,
        )
        return wide[:, spare:-spare]

    def sinusoid(self, dip: float, azimuth: float) -> np.ndarray:
        """Rows below its middle, for each column."""
        return self.radius * math.tan(dip) / self.aspect * np.cos(self.theta - azimuth)

    def below(self, trace: np.ndarray, smooth_trace: np.ndarray) -> np.ndarray:
        """The distance of each pixel below a trace, at right angles to it."""
        return ((self.y - trace) / np.hypot(1, np.gradient(smooth_trace))).astype(np.float32)

    def aside_from(self, column: np.ndarray | float) -> np.ndarray:
        """The short way round from a column, or from one a row."""
        turns = (self.x - np.reshape(column, (-1, 1)).astype(np.float32)) / self.columns
        return (turns - np.rint(turns)) * self.columns

    def layer(self, thinnest: float, thickest: float, soft: float = 1.0) -> np.ndarray:
        """1 within a bed of random place and thickness."""
        middle, half = self.random.between(0, self.rows), self.random.size(thinnest, thickest) / 2
        return ramp((half - np.abs(self.level - middle)) / soft)

    def stretch(self, shortest: float, soft: float = 10.0) -> np.ndarray:
        """By row, 1 along a part of the hole, which is often all of it."""
        if self.random.chance(0.45):
            return np.ones_like(self.y)
        middle, half = self.random.between(0, self.rows), self.random.between(shortest, 1.3 * self.rows) / 2
        return ramp((half - np.abs(self.y - middle)) / soft)

    def blank(self) -> np.ndarray:
        return np.zeros(self.shape, np.uint8)

    def open_up(self, share: np.ndarray, kind: PixelClass, where: np.ndarray) -> None:
        """Darken the wall by a `share` of the way to mud, and class the pixels `where`."""
        np.maximum(self.opening, share, out=self.opening)
        self.classes[where] = kind

    def _copies(self, x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        """Points for OpenCV, once for each turn round the hole that they reach."""
        points = (np.stack([x, y], axis=1) * 2**_SUBPIXEL).astype(np.int32)
        turns = range(int((x.min() - 8) // self.columns), int((x.max() + 8) // self.columns) + 1)
        return [points - np.array([turn * self.columns << _SUBPIXEL, 0], np.int32) for turn in turns]

    def polygon(self, ink: np.ndarray, x: np.ndarray, y: np.ndarray, value: float) -> None:
        for points in self._copies(x, y):
            cv2.fillPoly(ink, [points], (value,), cv2.LINE_8, _SUBPIXEL)

    def lines(self, paths: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """The distance of each pixel from the nearest of some lines."""
        ink = np.full(self.shape, 255, np.uint8)
        for x, y in paths:
            cv2.polylines(ink, self._copies(x, y), False, (0,), 1, cv2.LINE_8, _SUBPIXEL)
        return np.minimum(cv2.distanceTransform(ink, cv2.DIST_L2, 3), 1e3)

    def blob(self, ink: np.ndarray, x: float, y: float, radius: float, flat: float, tilt: float, value: float) -> None:
        """A ragged ellipse, `flat` times as long as it is high."""
        random = self.random
        corners = random.count(9, 18)
        turn = np.arange(corners) * (TAU / corners)
        lobes = random.between(0, 0.25) * np.cos(random.count(2, 4) * turn + random.between(0, TAU))
        radii = max(radius - 0.4, 0.2) * (1 + lobes + random.between(0, 0.35) * random.rng.uniform(-1, 1, corners))
        outline = radii * (np.cos(turn) * flat**0.5 + 1j * np.sin(turn) / flat**0.5) * np.exp(1j * tilt)
        self.polygon(ink, x + outline.real, y + outline.imag / self.aspect, value)

    def wander(self, x: float, y: float, heading: float, length: float, bend: float) -> tuple[np.ndarray, np.ndarray]:
        """A bent line from a point."""
        steps = max(4, int(length / 2))
        course = heading + bend * self.random.wiggle(2 * steps, steps / 2)[:steps]
        course += self.random.between(0, 0.35) * self.random.wiggle(2 * steps, 2)[:steps]
        path = np.cumsum(2 * np.exp(1j * course))
        return x + path.real, y + path.imag / self.aspect
