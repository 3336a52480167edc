"""Logging a random wall, and showing it as users hold it: calibrated, equalised, clipped or dynamic, in 8 bits."""

from collections.abc import Callable

import cv2
import numpy as np

from fmi.preprocessing.normalise import Scale
from fmi.segmentation.classes import PixelClass
from fmi.segmentation.inputs import normalised_intensity
from training.canvas import UNSURE, Canvas, blur
from training.pads import Pads, pad_faults
from training.sampling import Saved

Tone = Callable[[np.ndarray], np.ndarray]
# Shares of the scale. What darkens the image by less cannot be seen, and teaches only guessing.
_FAINTEST_TRACE, _FAINTEST_VUG = 0.025, 0.07


def log_wall(wall: Canvas, pads: Pads, pixel: tuple[float, float]) -> tuple[Saved, np.ndarray]:
    """Its normalised intensity, and the classes that can be told once it is saved on such a `pixel`."""
    random = wall.random
    shown, without_pores, tone = (_floored if random.chance(0.45) and not wall.is_plain else _conducted)(wall, pads)
    sample = tone(_whole_well(wall, shown))
    scale = Scale.fit(sample + np.linspace(0, 1e-4, len(sample)), "conductivity" if tone is np.exp else "static")
    intensity, plain = (normalised_intensity(tone(image), scale) for image in (shown, without_pores))
    _unlabel_invisible(wall, intensity - plain, pixel)
    if random.chance(0.08):
        _stick_buttons(wall, pads, intensity)
    intensity, classes = _with_depth_errors(wall, pads, intensity)
    gaps = pads.gaps.copy()
    if random.chance(0.12):  # a dead button, or a line that the reader took out
        gaps |= np.isin(pads.button, random.rng.integers(wall.columns, size=3))
    if random.chance(0.2):  # the image ends
        gaps |= wall.stretch(wall.rows, 1) < 0.5
    classes[gaps.all(axis=1)] = UNSURE
    return Saved(intensity, gaps), classes


def _stick_buttons(wall: Canvas, pads: Pads, intensity: np.ndarray) -> None:
    """Buttons that read the end of the scale. They turn with the pads, and two may happen to face each other."""
    random = wall.random
    first = random.rng.integers(wall.columns, size=random.count(1, 4))
    if random.chance(0.35):
        first = np.r_[first[0], first[0] + wall.columns // 2]
    buttons = (first[:, None] + np.arange(random.count(1, 3))) % wall.columns
    stuck, is_dark = np.isin(pads.button, buttons) & (wall.stretch(130, 1) > 0.5), random.chance(0.7)
    intensity[stuck] = random.between(0.9, 1.3) if is_dark else random.between(-0.3, 0.1)
    wall.classes[stuck] = PixelClass.TOOL_MARK if is_dark else UNSURE


def _response(wall: Canvas, pads: Pads) -> tuple[Callable[[np.ndarray, float], np.ndarray], float]:
    """What the tool reads on a field of ln conductivity, which it blurs raised to some power; and its blur."""
    random, faults = wall.random, pad_faults(wall, pads)
    sharpness = random.size(0.35, 1.0) if wall.is_plain or random.chance(0.85) else random.size(1, 2)
    if wall.is_plain and random.chance(0.25):  # a drawing
        sharpness = 0.25
    down, far = sharpness / wall.aspect ** random.between(0, 1), random.size(4, 12)
    faults += wall.standoff + random.size(0.01, 0.14) * wall.noise(1, 1) * (1 - 0.8 * wall.defocus)
    if random.chance(0.08):  # a splice between two pictures
        faults += random.between(-0.5, 0.5) * (wall.y > random.between(0, wall.rows))

    def read(field: np.ndarray, power: float) -> np.ndarray:
        near = np.log(blur(np.exp(power * field), down, sharpness)) / power
        if wall.defocus.any():
            small = blur(cv2.resize(field, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), far / 2, far / 3)
            near += wall.defocus * (cv2.resize(small, field.shape[::-1]) - near)
        return near + faults

    return read, sharpness


def _with_rims(wall: Canvas, pads: Pads) -> np.ndarray:
    """The rock, brightened beside what is open: all round by lost current, or on one side by a camera's lamp."""
    random = wall.random
    if wall.is_plain or random.chance(0.65 if pads.exist else 0.45):
        return wall.rock
    if random.chance(0.8 if pads.exist else 0.15):
        return wall.rock - random.size(0.4, 2) * blur(wall.opening, random.size(2, 5))
    lit = np.roll(blur(wall.opening, random.size(0.8, 2.5)), random.sign() * random.count(2, 9), axis=0)
    return wall.rock - random.size(1, 6) * lit * np.exp(random.between(0, 0.6) * wall.noise(random.size(4, 25)))


def _conducted(wall: Canvas, pads: Pads) -> tuple[np.ndarray, np.ndarray, Tone]:
    """Mud conducts more than nearly any rock, and a tone curve comes afterwards."""
    random, read, rock = wall.random, _response(wall, pads)[0], _with_rims(wall, pads)
    middle, high = np.quantile(wall.rock[::4, ::4], [0.5, 0.98]).tolist()
    mud = max(high + random.size(0.3, 2.5), middle + 1.2) + random.between(0, 0.8) * wall.is_plain
    opened = rock + wall.opening * np.maximum(mud + random.size(0.02, 0.2) * wall.noise(random.size(3, 20)) - rock, 0)
    power = 1.0 if wall.is_plain else float(random.rng.choice([1, 1, 0.5, 0.05, -0.4]))
    shown, without_pores = read(opened, power), read(rock, power)
    wall.mud = mud
    if random.chance(0.55 if wall.is_plain else 0.15):
        return shown, without_pores, np.exp
    shown, without_pores = _perhaps_dynamic(wall, shown, without_pores)
    return shown, without_pores, _tone(wall, _whole_well(wall, shown))


def _floored(wall: Canvas, pads: Pads) -> tuple[np.ndarray, np.ndarray, Tone]:
    """Open space is at the end of the scale, as the darkest rock may be too: no echo, no light, or a button's limit."""
    (read, sharpness), random = _response(wall, pads), wall.random
    (rock,) = _perhaps_dynamic(wall, read(_with_rims(wall, pads), 0.5))
    rock = _tone(wall, rock[::5, ::5].ravel())(rock)
    if random.chance(0.25):  # plain rock under a camera is nowhere black
        rock *= random.between(0.3, 0.8)
    share = blur(wall.opening, min(sharpness * random.between(0.7, 1.2), 1.1)) * (1 - wall.defocus)
    wall.mud = None
    return rock + share * (255 - rock), rock, np.rint


def _perhaps_dynamic(wall: Canvas, *images: np.ndarray) -> tuple[np.ndarray, ...]:
    """The images, or each with the local level and spread of the first taken out."""
    if not wall.random.chance(0.1 if wall.is_plain else 0.3):
        return images
    window = 1, wall.random.count(90, 400)
    level = cv2.blur(images[0].mean(axis=1, keepdims=True), window)
    spread = np.sqrt(cv2.blur(((images[0] - level) ** 2).mean(axis=1, keepdims=True), window)) + 0.02
    wall.mud = None
    return tuple((image - level) / spread for image in images)


def _whole_well(wall: Canvas, shown: np.ndarray) -> np.ndarray:
    """A sample of this stretch, and of the other beds and the vugs that its well may have."""
    parts = [shown[::5, ::5].ravel()]
    if wall.mud is not None:
        rng = np.random.default_rng(wall.well_seed)
        if wall.is_plain or rng.random() < 0.35:
            beds = np.minimum(np.median(parts[0]) + rng.normal(-0.4, 1, 8), wall.mud - 0.6)
            parts.append(beds.repeat(800) + rng.normal(0, 0.12, 6400))
            parts.append(wall.mud + rng.normal(0, 0.15, int(rng.choice([0, 0, 100, 300, 700]))))
    return np.concatenate(parts)


def _tone(wall: Canvas, sample: np.ndarray) -> Tone:
    """A rising curve to 8 bits: equalising or straight, bent, and clipped at either end."""
    random, ranks = wall.random, np.linspace(0, 1, 129)
    levels = np.quantile(sample, ranks) + 1e-5 * ranks
    if random.chance(0.75 if wall.is_plain else 0.15) and not wall.is_clipped:
        curve = ranks
    else:
        least = 0.05 if wall.is_clipped else 0.001
        low, high = np.interp([random.size(least, 0.35), 1 - random.size(least, 0.25)], ranks, levels)
        flatness, straight = random.between(0, 1) * random.chance(0.6), (levels - low) / (high - low)
        first, last = np.interp([low, high], levels, ranks)
        curve = np.clip(flatness * (ranks - first) / (last - first) + (1 - flatness) * straight, 0, 1)
        curve = curve ** random.size(0.55, 1.6)
        if random.chance(0.35):  # the lightness of a palette rises by fits and starts
            steps = np.r_[0, np.cumsum(np.exp(0.8 * random.rng.standard_normal(12)))]
            curve = np.interp(curve, np.linspace(0, 1, len(steps)), steps / steps[-1])
    table = np.rint(255 * np.interp(np.linspace(levels[0], levels[-1], 2048), levels, curve)).astype(np.float32)
    least, gain = float(levels[0]), float(2047 / (levels[-1] - levels[0]))
    return lambda values: table.take(((values - least) * gain).astype(np.int32), mode="clip")


def _unlabel_invisible(wall: Canvas, darkening: np.ndarray, pixel: tuple[float, float]) -> None:
    nearby = cv2.dilate(blur(darkening, 0.3 * pixel[0], 0.3 * pixel[1]), np.ones((3, 3), np.uint8))
    is_trace = np.isin(wall.classes, (PixelClass.OPEN, PixelClass.INDUCED, PixelClass.TOOL_MARK))
    wall.classes[is_trace & (nearby < _FAINTEST_TRACE)] = UNSURE
    wall.classes[(wall.classes == PixelClass.VUG) & (nearby < _FAINTEST_VUG / (1 + wall.is_plain))] = UNSURE


def _with_depth_errors(wall: Canvas, pads: Pads, intensity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tool sticks and slips, which stretches and squeezes the rows; and each pad may be off depth."""
    random, errors = wall.random, np.zeros(wall.shape)
    if not wall.is_plain and random.chance(0.08):
        pace = np.exp(random.between(0.4, 1) * random.wiggle(wall.rows, random.size(6, 40)))
        errors += np.cumsum(pace / pace.mean() - 1)[:, None]
    if pads.exist and random.chance(0.3):
        errors += random.size(0.7, 7) * random.rng.standard_normal(pads.count)[pads.number]
    if not errors.any():
        return intensity, wall.classes
    source = np.abs(np.arange(wall.rows)[:, None] + np.rint(errors).astype(int))
    source = np.minimum(source, 2 * wall.rows - 2 - source)
    return np.take_along_axis(intensity, source, axis=0), np.take_along_axis(wall.classes, source, axis=0)
