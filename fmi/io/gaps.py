"""What in a picture is not rock: pad gaps, frames and drawn lines.

A gap is one flat colour, but rock may have that colour too. What tells them apart is shape: a gap keeps its place
among the pads, however they turn, for hundreds of rows. Pictures here are (rows, columns, channels), 0 to 255.
"""

import cv2
import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from fmi.core.filters import box_mean, count_by_row, morph, regions_touching
from fmi.preprocessing.pads import pad_rotation, roll_rows

PERSISTENCE = 1025  # rows over which a gap must keep its place
_SAME_COLOUR = 10.0
_LEAST_SHARE = 0.02  # of each row
_TALL, _LONG = 15, 31  # rows
_NEW_PATTERN, _SHORTEST_RUN = 0.025, 128  # of a row, that changes both ways at a splice; and rows between two
_WIDENING = 1 / 30  # of the circumference: the most by which a gap opens on one side, as the hole widens
_FRINGE = 1 / 160  # likewise, the most that resizing blurs it by; an enlarged picture has more such columns
_BLENDED = 0.13  # of the way from the rock to the colour of the gap; a sharp rim has under 0.1
_THICKEST_FRAME = 12  # pixels
_PLAIN = 0.2  # of the rock's unevenness, which JPEG may leave in a frame
_RULE_REACH = 1 / 200  # of the circumference, and two pixels at least: from a ruled line to the rock beside it
_RULE_CONTRAST = 3.0  # levels of 255
_RULE_SHARE = 0.8  # of its length; the rest may cross rock as dark as itself


def _is_colour(picture: np.ndarray, colour: np.ndarray, tolerance: float) -> np.ndarray:
    pixels = np.ascontiguousarray(picture, np.float32)
    return cv2.inRange(pixels, tuple((colour - tolerance).tolist()), tuple((colour + tolerance).tolist())) > 0


def gap_colours(sample: np.ndarray) -> list[np.ndarray]:
    """The commonest colours that most rows of `sample` have a fair share of."""
    pixels = np.nan_to_num(sample.reshape(-1, sample.shape[2])[:: 1 + sample.size // 300_000], nan=-1e3)
    colours, counts = np.unique(pixels.round(), axis=0, return_counts=True)
    found: list[np.ndarray] = []
    for index in np.argsort(-counts)[:4]:
        colour = colours[index]
        is_new = all(np.abs(colour - other).max() > _SAME_COLOUR for other in found)
        share = np.percentile(_is_colour(sample, colour, _SAME_COLOUR).mean(axis=1), 20)
        if is_new and counts[index] > 0.005 * len(pixels) and share >= _LEAST_SHARE:
            found.append(colour)
    return found


def _pull(pixels: np.ndarray, beside: np.ndarray, colour: np.ndarray) -> np.ndarray:
    """How far each pixel lies on the way from its neighbour's colour to `colour`: 0 to 1."""
    way = (colour - beside).astype(np.float32)
    return ((pixels - beside) * way).sum(axis=-1) / ((way * way).sum(axis=-1) + 400)


def pad_gaps(picture: np.ndarray, colour: np.ndarray, *, lossy: bool = False) -> np.ndarray:
    """The gaps of this colour, with the blurred fringe that resizing or JPEG gave them."""
    flat = _is_colour(picture, colour, 3 * _SAME_COLOUR if lossy else _SAME_COLOUR)
    splices = _splices(flat)
    runs = zip(np.split(picture, splices), np.split(flat, splices), strict=True)
    return np.concatenate([_gaps_of_one_run(*run, colour, lossy=lossy) for run in runs])


def _splices(flat: np.ndarray) -> list[int]:
    """The rows at which one pattern of gaps ends and another begins. A bed of their colour only adds to them."""
    if len(flat) < 2 * _SHORTEST_RUN:
        return []
    long = morph(flat, cv2.MORPH_ERODE, _LONG, 1)
    above, below = long[:-_LONG], long[_LONG:]
    lost, gained = (
        count_by_row(one & ~morph(other, cv2.MORPH_DILATE, 1, 3)) for one, other in ((above, below), (below, above))
    )
    change = np.minimum(lost, gained) / flat.shape[1]
    sudden = change - median_filter(change, _TALL)  # pads that turn fast change it all the time
    is_peak = (sudden > _NEW_PATTERN) & (sudden == maximum_filter1d(sudden, 2 * _SHORTEST_RUN))
    rows = np.flatnonzero(is_peak) + _LONG // 2 + 1
    return rows[(np.diff(rows, prepend=0) >= _SHORTEST_RUN) & (rows <= len(flat) - _SHORTEST_RUN)].tolist()


def _gaps_of_one_run(picture: np.ndarray, flat: np.ndarray, colour: np.ndarray, *, lossy: bool) -> np.ndarray:
    tall = flat & morph(morph(flat, cv2.MORPH_DILATE, 1, 3), cv2.MORPH_OPEN, _TALL, 1)
    share = tall.mean(axis=1)
    telling = (share > 0) & (share < min(np.percentile(share, 20) + 0.15, 0.75))  # not a bed of the gaps' colour
    if telling.mean() < 0.1:
        return np.zeros_like(flat)
    turn = median_filter(pad_rotation(tall & telling[:, None]), _LONG, mode="nearest")

    def steady(mask: np.ndarray, turn: np.ndarray) -> np.ndarray:
        """For each place among the pads, the share of nearby rows in which it is marked."""
        on_pads = (roll_rows(mask, -turn) & telling[:, None]).astype(np.float32)
        rows = uniform_filter1d(telling.astype(np.float32), PERSISTENCE, mode="constant")[:, None]
        total = cv2.blur(on_pads, (1, PERSISTENCE), borderType=cv2.BORDER_CONSTANT)
        return np.where(rows > 0.005, total / np.maximum(rows, 0.005), on_pads.sum(axis=0) / telling.sum())

    for _ in range(2):  # dark rock pulls the estimate of the turn aside by a column or two
        pattern, on_pads = steady(flat, turn), roll_rows(flat, -turn)
        nudges = np.array([0, 1, -1, 2, -2])
        overlap = [(pattern**2 * np.roll(on_pads, -nudge, axis=1)).sum(axis=1) - 1e-3 * abs(nudge) for nudge in nudges]
        turn = turn + nudges[np.argmax(overlap, axis=0)]
    pattern = steady(flat, turn)
    middle = pattern > 0.9
    gaps = roll_rows(middle | (morph(middle, cv2.MORPH_DILATE, 1, 3) & (pattern > 0.3)), turn) & flat
    if gaps.mean() < _LEAST_SHARE / 2 or np.abs(picture[gaps] - colour).mean() > (0.8 if lossy else 0.3) * _SAME_COLOUR:
        return np.zeros_like(flat)  # a streak of rock is never quite flat

    sharp = gaps | _widenings(flat, gaps, turn)
    gaps = _with_fringe(sharp, picture, colour)
    if (gaps != sharp).any():  # a gap a pixel wide then never reaches its own colour
        thin = np.minimum(*(_pull(picture, np.roll(picture, side, axis=1), colour) for side in (2, -2))) > 0.4
        gaps |= roll_rows(morph(steady(thin & ~gaps, turn) > 0.6, cv2.MORPH_DILATE, 1, 3), turn)
    return gaps


def _widenings(flat: np.ndarray, gaps: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Long ribbons of the gaps' colour beside them. A bed of that colour is wider, and a clast shorter."""
    long = morph(flat, cv2.MORPH_OPEN, _LONG, 1)
    long = ~gaps & (long | roll_rows(morph(roll_rows(flat, -turn), cv2.MORPH_OPEN, _LONG, 1), turn))
    ribbons = long & ~morph(long, cv2.MORPH_OPEN, 1, max(3, round(_WIDENING * flat.shape[1])))
    return regions_touching(ribbons, ribbons & morph(gaps, cv2.MORPH_DILATE, 1, 3))


def _with_fringe(gaps: np.ndarray, picture: np.ndarray, colour: np.ndarray) -> np.ndarray:
    """The gaps, wider by a column at a time for as long as their rims are blended with their colour."""
    reach = max(1, round(_FRINGE * gaps.shape[1]))
    for _ in range(reach + 1):
        rims = {side: np.roll(gaps, side, axis=1) & ~gaps for side in (1, -1)}
        rock = {side: np.roll(picture, -side * reach, axis=1)[rim] for side, rim in rims.items()}
        pulls = np.concatenate([_pull(picture[rim], rock[side], colour) for side, rim in rims.items()])
        if not pulls.size or np.clip(pulls, -1, 1).mean() < _BLENDED:
            break
        gaps = gaps | rims[1] | rims[-1]
    return gaps


def drawn_lines(foreign: np.ndarray) -> np.ndarray:
    """Pixels of a `foreign` colour that lie on a line down the picture, such as a pad-1 azimuth curve."""
    near = morph(foreign, cv2.MORPH_DILATE, 1, 3)
    return near & morph(box_mean(near, 4 * _TALL, 1) > 0.8, cv2.MORPH_DILATE, 4 * _TALL, 3)


def frame_width(lines: np.ndarray) -> int:
    """How many of these rows or columns, counted from the picture's edge, are a plain border."""
    lines = lines[: 2 * _THICKEST_FRAME].mean(axis=-1)
    unevenness = np.percentile(np.abs(lines - np.median(lines, axis=1, keepdims=True)), 95, axis=1)
    plain = unevenness[: _THICKEST_FRAME + 1] <= max(
        2, _PLAIN * np.median(unevenness[_THICKEST_FRAME:]) if len(lines) > _THICKEST_FRAME else 0
    )
    return 0 if plain.all() else int(plain.argmin())


def ruled_lines(level: np.ndarray, rock: np.ndarray) -> np.ndarray:
    """Which columns are a figure's grid: a pixel or two wide, and darker or lighter than both sides all the way."""
    reach = max(2, round(_RULE_REACH * level.shape[1]))
    sides = [np.roll(level, way * reach, axis=1) for way in (1, -1)]
    judged = rock & np.roll(rock, reach, axis=1) & np.roll(rock, -reach, axis=1)
    needed = _RULE_SHARE * np.maximum(judged.sum(axis=0), len(level) / 2)
    darker, lighter = level < np.minimum(*sides) - _RULE_CONTRAST, level > np.maximum(*sides) + _RULE_CONTRAST
    return ((darker & judged).sum(axis=0) > needed) | ((lighter & judged).sum(axis=0) > needed)
