"""Logging a random wall, and showing it as users hold it: calibrated, equalised, clipped or dynamic, in 8 bits."""

from collections.abc import Callable

import cv2
import numpy as np

from fmi.network.inputs import darkness
from fmi.network.names import Name
from fmi.wall.normalise import Scale
from training.canvas import UNSURE, Canvas, blur
from training.pads import Pads, pad_faults

Tone = Callable[[np.ndarray], np.ndarray]
# Shares of the scale. What darkens the image by less cannot be seen, and teaches only guessing.
_FAINTEST_TRACE, _FAINTEST_VUG = 0.025, 0.07


def log_wall(wall: Canvas, pads: Pads) -> tuple[np.ndarray, np.ndarray]:
    """The `darkness` that a run would give the network, and the names that it should answer."""
    dice = wall.dice
    shown, without_pores, tone = (_floored if dice.chance(0.45) and not wall.is_plain else _conducted)(wall, pads)
    sample = tone(_whole_well(wall, shown))
    is_calibrated = tone is np.exp
    scale = Scale.fit(sample + np.linspace(0, 1e-4, len(sample)), "conductivity" if is_calibrated else "static")
    shown = tone(shown)
    _doubt_the_unseen(wall, darkness(shown, scale) - darkness(tone(without_pores), scale))
    if not is_calibrated:
        shown = _as_saved(wall, shown)
    dark, names = _with_pads_off_depth(wall, pads, darkness(shown, scale))
    dark[pads.gaps] = np.nan
    if dice.chance(0.12):  # a dead button, or a line that the reader took out
        dark[np.isin(pads.button, dice.rng.integers(wall.columns, size=3))] = np.nan
    if dice.chance(0.05):
        dark[wall.stretch(0, 1)[:, 0] < 0.5] = np.nan
    return dark, names


def _response(wall: Canvas, pads: Pads) -> tuple[Callable[[np.ndarray, float], np.ndarray], float]:
    """What the tool reads on a field of ln conductivity, which it blurs raised to some power; and its blur."""
    dice, faults = wall.dice, pad_faults(wall, pads)
    sharpness = dice.size(0.4, 1.1) if wall.is_plain or dice.chance(0.8) else dice.size(1, 2.2)
    if wall.is_plain and dice.chance(0.25):  # a drawing
        sharpness = 0.25
    down, far = sharpness / wall.aspect ** dice.between(0, 1), dice.size(4, 12)
    faults += wall.standoff + dice.size(0.01, 0.14) * wall.noise(1, 1) * (1 - 0.8 * wall.defocus)
    if dice.chance(0.08):  # a splice between two pictures
        faults += dice.between(-0.5, 0.5) * (wall.y > dice.between(0, wall.rows))

    def read(field: np.ndarray, power: float) -> np.ndarray:
        near = np.log(blur(np.exp(power * field), down, sharpness)) / power
        if wall.defocus.any():
            small = blur(cv2.resize(field, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), far / 2, far / 3)
            near += wall.defocus * (cv2.resize(small, field.shape[::-1]) - near)
        return near + faults

    return read, sharpness


def _with_rims(wall: Canvas, pads: Pads) -> np.ndarray:
    """The rock, brightened beside what is open: all round by lost current, or on one side by a camera's lamp."""
    dice = wall.dice
    if wall.is_plain or dice.chance(0.65 if pads.exist else 0.45):
        return wall.rock
    if dice.chance(0.8 if pads.exist else 0.15):
        return wall.rock - dice.size(0.4, 2) * blur(wall.opening, dice.size(2, 5))
    lit = np.roll(blur(wall.opening, dice.size(0.8, 2.5)), dice.sign() * dice.count(2, 9), axis=0)
    return wall.rock - dice.size(1, 6) * lit * np.exp(dice.between(0, 0.6) * wall.noise(dice.size(4, 25)))


def _conducted(wall: Canvas, pads: Pads) -> tuple[np.ndarray, np.ndarray, Tone]:
    """Mud conducts more than nearly any rock, and a tone curve comes afterwards."""
    dice, read, rock = wall.dice, _response(wall, pads)[0], _with_rims(wall, pads)
    middle, high = np.quantile(wall.rock[::4, ::4], [0.5, 0.98]).tolist()
    mud = max(high + dice.size(0.3, 2.5), middle + 1.2) + dice.between(0, 0.8) * wall.is_plain
    opened = rock + wall.opening * np.maximum(mud + dice.size(0.02, 0.2) * wall.noise(dice.size(3, 20)) - rock, 0)
    power = 1.0 if wall.is_plain else float(dice.rng.choice([1, 1, 0.5, 0.05, -0.4]))
    shown, without_pores = read(opened, power), read(rock, power)
    wall.mud = mud
    if dice.chance(0.55 if wall.is_plain else 0.15):
        return shown, without_pores, np.exp
    shown, without_pores = _perhaps_dynamic(wall, shown, without_pores)
    return shown, without_pores, _tone(wall, _whole_well(wall, shown))


def _floored(wall: Canvas, pads: Pads) -> tuple[np.ndarray, np.ndarray, Tone]:
    """Open space is at the end of the scale, as the darkest rock may be too: no echo, no light, or a button's limit."""
    (read, sharpness), dice = _response(wall, pads), wall.dice
    (rock,) = _perhaps_dynamic(wall, read(_with_rims(wall, pads), 0.5))
    rock = _tone(wall, rock[::5, ::5].ravel())(rock)
    if dice.chance(0.25):  # plain rock under a camera is nowhere black
        rock *= dice.between(0.3, 0.8)
    share = blur(wall.opening, min(sharpness * dice.between(0.7, 1.2), 1.1)) * (1 - wall.defocus)
    wall.mud = None
    return rock + share * (255 - rock), rock, np.rint


def _perhaps_dynamic(wall: Canvas, *images: np.ndarray) -> tuple[np.ndarray, ...]:
    """The images, or each with the local level and spread of the first taken out."""
    if not wall.dice.chance(0.1 if wall.is_plain else 0.3):
        return images
    window = 1, wall.dice.count(90, 400)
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
    dice, ranks = wall.dice, np.linspace(0, 1, 129)
    levels = np.quantile(sample, ranks) + 1e-5 * ranks
    if dice.chance(0.75 if wall.is_plain else 0.15):
        curve = ranks
    else:
        low, high = np.interp([dice.size(0.001, 0.3), 1 - dice.size(0.001, 0.3)], ranks, levels)
        flatness, straight = dice.between(0, 1) * dice.chance(0.6), (levels - low) / (high - low)
        first, last = np.interp([low, high], levels, ranks)
        curve = np.clip(flatness * (ranks - first) / (last - first) + (1 - flatness) * straight, 0, 1)
        curve = curve ** dice.size(0.55, 1.6)
        if dice.chance(0.35):  # the lightness of a palette rises by fits and starts
            steps = np.r_[0, np.cumsum(np.exp(0.8 * dice.rng.standard_normal(12)))]
            curve = np.interp(curve, np.linspace(0, 1, len(steps)), steps / steps[-1])
    table = np.rint(255 * np.interp(np.linspace(levels[0], levels[-1], 2048), levels, curve)).astype(np.float32)
    least, gain = float(levels[0]), float(2047 / (levels[-1] - levels[0]))
    return lambda values: table.take(((values - least) * gain).astype(np.int32), mode="clip")


def _as_saved(wall: Canvas, shown: np.ndarray) -> np.ndarray:
    """With fewer pixels than the network is given, down to an LWD tool's 56 columns; or through JPEG."""
    dice = wall.dice
    if dice.chance(0.2):
        columns = max(56, round(wall.columns / dice.size(1.05, 4 if wall.columns < 200 else 2.2)))
        small = cv2.resize(shown, (columns, round(wall.rows / dice.size(1, 4))), interpolation=cv2.INTER_AREA)
        shown = cv2.resize(small, shown.shape[::-1], interpolation=int(dice.rng.choice([0, 1, 1, 2])))
    if dice.chance(0.2):
        saved = cv2.imencode(
            ".jpg", shown.clip(0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, dice.count(45, 95)]
        )
        shown = np.asarray(cv2.imdecode(saved[1], cv2.IMREAD_GRAYSCALE), np.float32)
    return shown


def _doubt_the_unseen(wall: Canvas, darkening: np.ndarray) -> None:
    nearby = cv2.dilate(darkening, np.ones((3, 3), np.uint8))
    is_trace = np.isin(wall.names, (Name.OPEN, Name.INDUCED, Name.TOOL_MARK))
    wall.names[is_trace & (nearby < _FAINTEST_TRACE)] = UNSURE
    wall.names[(wall.names == Name.VUG) & (nearby < _FAINTEST_VUG / (1 + wall.is_plain))] = UNSURE


def _with_pads_off_depth(wall: Canvas, pads: Pads, dark: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if not (pads.exist and wall.dice.chance(0.3)):
        return dark, wall.names
    errors = np.rint(wall.dice.size(0.7, 7) * wall.dice.rng.standard_normal(pads.count)).astype(int)
    source = np.abs(np.arange(wall.rows)[:, None] + errors[pads.number])
    source = np.minimum(source, 2 * wall.rows - 2 - source)
    return np.take_along_axis(dark, source, axis=0), np.take_along_axis(wall.names, source, axis=0)
