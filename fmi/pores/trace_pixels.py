"""The pixels of open fractures, and the width of those that are wider than the tool's blur."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.core.filters import across_gaps, grow, label_around, morph, regions_touching
from fmi.core.measures import BAND, TOOL_BLUR
from fmi.pores.explain import Explained
from fmi.pores.scene import HALF, Scene
from fmi.segmentation.classes import THRESHOLDS
from fmi.traces.points import BLUR_MARGIN, draw_above, joined, share_by_branch

RESOLVED_PIXELS = 3  # a narrower trace shows the size of the pixels, and not its own
_PALEST = 0.4  # of its contrast, that a pixel of a wide trace has


@dataclass(frozen=True)
class Drawn:
    points: np.ndarray  # with the length that each has in sound rock; planes first, then the rest from `first_loose`
    first_loose: int
    void_width: np.ndarray  # for each point, that of the swelling in which it lies, or 0
    mask: np.ndarray
    lines: np.ndarray  # these and every other trace, with a margin


def draw_fractures(scene: Scene, found: Explained, rock: np.ndarray, *, spreads: bool) -> Drawn:
    """The fractures that lie in sound `rock`. If each `spreads`, it takes in the network's lines that it touches."""
    planar, loose, margin = found.planar, found.loose, scene.grid.sized(BLUR_MARGIN)
    loose = loose.compress(share_by_branch(loose, scene.at(rock, loose), among=loose["weight"] > 0) > 0.5)
    first_loose = int(planar["branch"].max(initial=-1)) + 1
    loose["branch"] += first_loose
    points = joined(planar, loose)
    row = np.rint(scene.grid.row_at(points["depth"]))
    points["length"] *= scene.at(rock, points) & (row >= 0) & (row < len(rock))

    others, middles = scene.draw(found.no_pores, margin, outline=True), _dark_part(points, scene)
    likely = (scene.probabilities.line > THRESHOLDS.line.likely) & ~others
    outline = scene.draw(points, 2 * margin, outline=True)
    # In a crushed zone, or where cracks fork, much of what is open lies off any centre line.
    opened = regions_touching(likely if spreads else likely & outline, middles & likely) & (scene.height > HALF)
    mask = (middles | opened) & rock
    swollen = mask & ((opened & outline) | _under_wide(planar, scene))
    return Drawn(
        points, first_loose, _void_widths(swollen, points, scene), mask, mask | others | scene.draw(points, margin)
    )


def draw_drilled(scene: Scene, found: Explained) -> list[np.ndarray]:
    """The pixels of induced fractures and of tool marks, out to their edges but not across a plane."""
    planes = scene.draw(found.planar.compress(found.planar["half_width"] == 0), scene.grid.sized(BLUR_MARGIN))
    lines = (scene.draw(part) for part in (found.induced, found.tool_marks))
    is_line = scene.probabilities.line > THRESHOLDS.line.likely
    return [(line | (grow(line, scene.grid, TOOL_BLUR) & is_line)) & ~planes if line.any() else line for line in lines]


def _dark_part(points: np.ndarray, scene: Scene) -> np.ndarray:
    """The pixels under these points that are darker than their bed. A given pick is drawn even where nothing shows."""
    contrast, (level, spread) = points["contrast"], scene.background
    is_thin = (points["width"] <= RESOLVED_PIXELS * scene.grid.pixel) & (contrast > 0)
    # A plane's sinusoid may run on through blank rock, half of which is above its mean by chance.
    thin = scene.draw(points.compress(is_thin)) & (
        (scene.probabilities.line > THRESHOLDS.line.likely) | (scene.values > level + spread)
    )
    least = np.where(contrast > 0, points["rock"] + _PALEST * contrast, -np.inf)
    return thin | draw_above(points.compress(~is_thin), scene.grid, scene.values, least[~is_thin])


def _under_wide(planar: np.ndarray, scene: Scene) -> np.ndarray:
    """Where a plane that is wide all along runs, whether the network saw it there or not."""
    return scene.draw(planar.compress((planar["half_width"] == 0) & (planar["width"] > scene.grid.sized(BAND))))


def _void_widths(mask: np.ndarray, points: np.ndarray, scene: Scene) -> np.ndarray:
    """For each point, the area over the length of the resolved part of the mask in which it lies; or 0."""
    grid = scene.grid
    size = max(RESOLVED_PIXELS, grid.rows_for(TOOL_BLUR)), max(RESOLVED_PIXELS, grid.columns_for(TOOL_BLUR))
    solid = morph(across_gaps(mask, scene.measured), cv2.MORPH_OPEN, *size, cv2.MORPH_ELLIPSE)
    region, count = label_around(solid)
    home = scene.at(region, points)
    area = np.bincount(region[solid & mask], minlength=count) * grid.step * grid.arc
    return (area / np.maximum(np.bincount(home, points["length"], count), grid.pixel))[home]
