"""A logged wall as a file holds it, on pixels of any size, and back on the network's grid by a run's own code."""

from typing import NamedTuple

import cv2
import numpy as np

from fmi.segmentation.grid import COLUMNS, on_fixed_grid
from training.canvas import RandomSource, blur

# Ranges of columns and their shares: tools that log while drilling, figures in reports, and wireline files.
_WIDTHS, _SHARES = ((56, 110), (110, 180), (180, 340), (340, 420)), (0.03, 0.13, 0.24, 0.6)


class Saved(NamedTuple):
    intensity: np.ndarray  # under the gaps too
    gaps: np.ndarray

    def resized(self, rows: int, columns: int, method: int) -> "Saved":
        gaps = cv2.resize(self.gaps.view(np.uint8), (columns, rows), interpolation=cv2.INTER_NEAREST_EXACT)
        return Saved(cv2.resize(self.intensity, (columns, rows), interpolation=method), gaps.view(bool))

    def as_read(self, rows: int) -> np.ndarray:
        """On so many rows of the fixed grid."""
        return on_fixed_grid(np.where(self.gaps, np.float32(np.nan), self.intensity), 0, len(self.gaps) / rows, rows)


def pixel_size(random: RandomSource) -> tuple[float, float]:
    """The height and width of a file's pixel, in those of the fixed grid."""
    width = COLUMNS / random.size(*_WIDTHS[random.rng.choice(len(_WIDTHS), p=_SHARES)])
    if random.chance(0.55):
        return max(width * random.size(0.7, 1.3), 0.8), width
    return random.size(0.8, 2.2) if random.chance(0.8) else random.size(2, 7), width


def save(random: RandomSource, wall: Saved, pixel: tuple[float, float], *, is_picture: bool) -> Saved:
    """Averaged or picked onto such pixels, with noise of their own; then perhaps enlarged again, and retouched."""
    rows, columns = (round(count / size) for count, size in zip(wall.gaps.shape, pixel, strict=True))
    is_averaged = min(pixel) > 1 and random.chance(0.7)
    saved = wall.resized(rows, columns, cv2.INTER_AREA if is_averaged else cv2.INTER_LINEAR)
    if random.chance(0.4):
        saved.intensity[:] += random.size(0.003, 0.03) * random.rng.standard_normal((rows, columns), np.float32)
    if random.chance(0.15):
        saved = saved.resized(*wall.gaps.shape, cv2.INTER_NEAREST_EXACT if random.chance(0.6) else cv2.INTER_CUBIC)
    return Saved(_retouched(random, saved.intensity), saved.gaps) if is_picture else saved


def _retouched(random: RandomSource, intensity: np.ndarray) -> np.ndarray:
    """As a figure in a report may be: sharpened, in few colours, or through JPEG."""
    if random.chance(0.1):
        intensity = intensity + random.size(0.3, 1.5) * (intensity - blur(intensity, random.size(0.7, 2)))
    if random.chance(0.08):
        colours = random.count(10, 40)
        intensity = np.rint(colours * intensity) / colours
    if random.chance(0.2):
        levels = (200 * intensity + 28).clip(0, 255).astype(np.uint8)
        file = cv2.imencode(".jpg", levels, [cv2.IMWRITE_JPEG_QUALITY, random.count(45, 95)])[1]
        intensity = (np.asarray(cv2.imdecode(file, cv2.IMREAD_GRAYSCALE), np.float32) - 28) / 200
    return intensity


def save_again(random: RandomSource, saved: Saved) -> Saved:
    """The same picture at another size, which must not change what it shows."""
    rows, columns = saved.gaps.shape
    if random.chance(0.15):  # each row, or each column, twice
        doubled = (2 * rows, columns) if random.chance(0.3) else (rows, 2 * columns)
        return saved.resized(*doubled, cv2.INTER_NEAREST_EXACT)
    rows, columns = (round(count * random.size(0.6, 1.35)) for count in (rows, columns))
    return saved.resized(rows, columns, cv2.INTER_AREA if random.chance(0.7) else cv2.INTER_LINEAR)
