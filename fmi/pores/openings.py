"""The length, width and aperture of each open trace, planar or not, and their sums by row."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.core.filters import morph, pixels_of
from fmi.core.geometry import Grid
from fmi.core.measures import AXIAL, BAND
from fmi.planes.dips import Apertures
from fmi.planes.picks import Pick
from fmi.pores.scene import Scene
from fmi.pores.trace_pixels import RESOLVED_PIXELS, Drawn
from fmi.segmentation.classes import SURE
from fmi.traces.points import length_by_branch, median_by, share_by_branch

TRACE_FIELDS = np.dtype(
    [(name, float) for name in ("top", "bottom", "azimuth", "length_mm", "width_mm", "aperture_mm")]
    + [("planar", bool), ("enlarged", bool), ("confidence", float)]
)
MARKS = 16  # points of each trace that are kept, by which the viewer finds it and shows it
# One vug taken for a swelling would outweigh a hundred true fractures.
_SHORTEST_VOID, _LEAST_SWOLLEN = 0.8, 0.25  # hole radii, and the share of its trace
_SHORTEST_LOOSE = 2.5  # hole radii; with no plane to vouch for it, a shorter one may be a few vugs in a row
_BLURRED = 0.011  # metres: a bright hairline may look so wide
_MUD_SHARE = 1 / 12  # of the mud's conductivity, which a void reaches; a paler band is a thin fracture, blurred
_NEARLY_DARKEST = 0.7  # signal units; logs cannot scale the top of an image, which may then fall short of that share


@dataclass(frozen=True)
class Openings:
    table: np.ndarray  # of `TRACE_FIELDS`
    marks: np.ndarray  # (its rows, `MARKS`, 2): theta and depth
    swollen_pick: np.ndarray  # for each of its rows that is a pick with swellings, the pick's depth; else NaN
    by_row: dict[str, np.ndarray]  # `length`, `loose`, `opening` and `enlarged` of `ROW_SUMS`


def measure_openings(scene: Scene, drawn: Drawn, picks: list[Pick], apertures: Apertures | None) -> Openings:
    points, void_width = (part[drawn.points["length"] > 0] for part in (drawn.points, drawn.void_width))
    points["width"] = np.where(void_width > 0, void_width, points["width"])
    is_planar = points["branch"] < drawn.first_loose
    pick = np.where(is_planar, points["branch"], len(picks))  # the last entry of each list below is for no pick
    aperture = np.array([*(one.aperture_mm for one in picks), np.nan])[pick] / 1000
    is_void = np.zeros(len(points), bool)
    if apertures:
        measured = apertures.of(points["excess"], np.exp(points["rock"].clip(-30, 30)), points["width"])
        # Aperture grows with length, so a crack that seems wider than the well's planes is a string of vugs.
        measured = np.minimum(measured, apertures.widest_mm if apertures.rm else np.inf) / 1000
        aperture = np.where(is_planar, aperture, median_by(points["branch"], measured)[points["branch"]])
        is_given = np.array([*(one.aperture_is_given for one in picks), False])[pick]
        is_void = ~is_given & _is_enlarged(points, void_width > _least_width(scene), scene, apertures.rm)
        is_void &= is_planar | _can_stand_alone(points, scene.grid)
        aperture = np.where(is_void, np.maximum(void_width, aperture), aperture)

    first, trace = np.unique(points["branch"], return_index=True, return_inverse=True)[1:]
    length, opening = points["length"], _within_width(aperture, points, trace) * points["length"]
    depth = np.array([*(one.depth for one in picks), np.nan])[pick[first]]
    row = np.rint(scene.grid.row_at(points["depth"])).astype(int)
    sums = {"length": length, "loose": length * ~is_planar, "opening": np.nan_to_num(opening)}
    sums["enlarged"] = sums["opening"] * is_void
    table = _table(points, trace, opening)
    probability = scene.at(morph(scene.probabilities.line, cv2.MORPH_DILATE, 3, 3), points) / SURE
    table["confidence"] = np.bincount(trace, np.maximum(probability, points["confidence"])) / np.bincount(trace)
    table["planar"], table["enlarged"] = is_planar[first], np.bincount(trace, is_void) > 0
    return Openings(
        table,
        _marks(points, trace),
        np.where(table["enlarged"], depth, np.nan),
        {name: np.bincount(row, part, len(scene.values)) for name, part in sums.items()},
    )


def open_share(scene: Scene, fractures: np.ndarray) -> np.ndarray:
    """By row, the pixels of open space that would be as dark in all as these traces: their equivalent width."""
    rows, columns = pixels_of(fractures)
    value, rock, top = scene.values[rows, columns], scene.background.level[rows, columns], scene.scale.darkest
    if scene.scale.is_calibrated:
        value, rock = (np.exp(np.minimum(part - top, 1)) for part in (value, rock))
        top = 1.0
    return np.bincount(rows, ((value - rock) / np.maximum(top - rock, 1e-3)).clip(0, 1), len(fractures))


def _least_width(scene: Scene) -> float:
    """Of a swelling. In an image scaled to the logs a bright hairline has lost its peak, and so looks wider still."""
    blurred = _BLURRED if scene.scale.table is None else BAND
    return max(scene.grid.sized(blurred), RESOLVED_PIXELS * scene.grid.pixel)


def _can_stand_alone(points: np.ndarray, grid: Grid) -> np.ndarray:
    """Whether each point's trace is long, and does not run straight down the hole."""
    is_axial = share_by_branch(points, np.abs(points["angle"]) > np.radians(AXIAL)) > 0.5
    return (length_by_branch(points) > _SHORTEST_LOOSE * grid.radius) & ~is_axial


def _is_enlarged(points: np.ndarray, swollen: np.ndarray, scene: Scene, rm: float | None) -> np.ndarray:
    """Where the width of a swelling may be taken for its aperture: it holds mud, on a trace that is much swollen."""
    if rm:
        least = np.log(_MUD_SHARE * 1000 / rm)
        if scene.scale.table is not None:
            least = min(least, scene.scale.darkest - _NEARLY_DARKEST)
        swollen = swollen & (scene.at(scene.values, points) > least)
    share = share_by_branch(points, swollen)
    return swollen & (share > _LEAST_SWOLLEN) & (share * length_by_branch(points) > _SHORTEST_VOID * scene.grid.radius)


def _within_width(aperture: np.ndarray, points: np.ndarray, trace: np.ndarray) -> np.ndarray:
    """The apertures of each trace, scaled down if on the whole they are wider than it is."""
    wide, opened = (np.bincount(trace, points["length"] * part) for part in (points["width"], aperture))
    return aperture * np.divide(wide, opened, out=np.ones(len(wide)), where=opened > wide)[trace]


def _table(points: np.ndarray, trace: np.ndarray, opening: np.ndarray) -> np.ndarray:
    length = np.bincount(trace, points["length"])
    table = np.zeros(len(length), TRACE_FIELDS)
    table["top"], table["bottom"] = (median_by(trace, points["depth"], end) for end in (0, 1))
    east, north = (np.bincount(trace, points["length"] * wave(points["theta"])) for wave in (np.sin, np.cos))
    table["azimuth"] = np.degrees(np.arctan2(east, north)) % 360
    table["length_mm"] = 1000 * length
    table["width_mm"] = 1000 * np.bincount(trace, points["length"] * points["width"]) / length
    table["aperture_mm"] = 1000 * np.bincount(trace, opening) / length
    return table


def _marks(points: np.ndarray, trace: np.ndarray) -> np.ndarray:
    count, order = np.bincount(trace)[:, None], np.argsort(trace, kind="stable")
    chosen = points[order[np.cumsum(count, axis=0) - count + (np.linspace(0, 1, MARKS) * (count - 1)).astype(int)]]
    return np.stack([chosen["theta"], chosen["depth"]], axis=-1)
