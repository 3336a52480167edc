"""The pieces of a block that a user may name otherwise, and the features by which they are told apart."""

from collections.abc import Collection
from typing import NamedTuple

import cv2
import numpy as np

from fmi.core.filters import across_gaps, box_mean, grow, label_around, morph, pixels_of, smooth
from fmi.pores.corrections import wall_tree
from fmi.pores.label import Label
from fmi.pores.scene import HALF, Scene
from fmi.pores.trace_pixels import Drawn
from fmi.pores.vugs import region_shapes
from fmi.segmentation.classes import SURE

KINDS = Label.VUG, Label.FRACTURE, Label.MATRIX  # the last are dark spots that were left as rock
FEATURES = (
    "is_trace", "area", "length", "breadth", "elongation", "flatness", "slope", "lean", "solidity",
    "height", "edge_flatness", "edge_lean", "rim_lightness",
    "darkness", "contrast", "unevenness", "near_rim", "far_rim", "host",
    "chance_of_vug", "chance_of_line", "chance_of_mud", "beside_gap", "beside_plane",
)  # fmt: skip
_RIMS = 0.002, 0.006, 0.012  # metres from a piece: its blur ends, and its near and far rims
_BESIDE = 0.12  # metres round the hole
_LEAST_ROOM = 0.15  # of the image's range: in paler rock than this, no rim can show
_SPOT_CONTRAST, _LEAST_SPOT = 3.0, 0.25e-4  # matrix standard deviations, and square metres


class Pieces(NamedTuple):
    """The first three are by pixel, and the rest by piece."""

    rows: np.ndarray
    columns: np.ndarray
    piece: np.ndarray
    kind: np.ndarray  # of `Label`
    row: np.ndarray
    features: np.ndarray  # (pieces, `FEATURES`)

    def share(self, mask: np.ndarray) -> np.ndarray:
        """Of each piece, in a mask."""
        return np.bincount(self.piece, mask[self.rows, self.columns]) / np.bincount(self.piece)


def find_pieces(scene: Scene, labels: np.ndarray, fractures: Drawn, kinds: Collection[int] = KINDS) -> Pieces | None:
    """Vugs, traces with no plane, and dark spots if those are among the `kinds`. None if there is no piece."""
    regions = _vugs(scene, labels)
    others = [_loose_traces(scene, labels, fractures)] + ([_spots(scene, labels)] if Label.MATRIX in kinds else [])
    for other in others:
        regions = np.where(other > 0, other + regions.max(), regions)
    rows, columns = pixels_of(regions > 0)
    if not rows.size:
        return None
    shapes = region_shapes(regions[rows, columns], rows, columns, scene.grid)
    kind = np.zeros(len(shapes.row), np.uint8)
    kind[shapes.region] = labels[rows, columns]
    pieces = Pieces(rows, columns, shapes.region, kind, shapes.row, np.empty(0))
    area, elongation = shapes.pixels * scene.grid.step * scene.grid.arc, np.log(shapes.major / shapes.minor)
    features = _looks(pieces, scene, labels) | _edges(pieces, scene)
    features |= {
        "is_trace": kind == Label.FRACTURE,
        "area": np.log(area),
        "length": np.log(shapes.major),
        "breadth": np.log(shapes.minor),
        "elongation": elongation,
        "flatness": elongation * np.cos(2 * shapes.slope),
        "slope": np.abs(shapes.slope),
        "lean": elongation * np.sin(2 * shapes.slope),
        "height": np.log(np.hypot(shapes.major * np.sin(shapes.slope), shapes.minor * np.cos(shapes.slope))),
        "solidity": area / (np.pi / 4 * shapes.major * shapes.minor),
    }
    return pieces._replace(features=np.column_stack([features[name] for name in FEATURES]).astype(np.float32))


def _vugs(scene: Scene, labels: np.ndarray) -> np.ndarray:
    """Their pixels, numbered from 1. The two sides of one that a gap cuts are one piece."""
    vugs = labels == Label.VUG
    return (label_around(across_gaps(vugs, scene.measured) | vugs)[0] * vugs).astype(np.int32)


def _edges(pieces: Pieces, scene: Scene) -> dict[str, np.ndarray]:
    """The way that each piece's edge mostly runs. Unlike its outline, that owes nothing to a gap that cuts it."""
    grid, mask = scene.grid, np.zeros(scene.values.shape, np.float32)
    mask[pieces.rows, pieces.columns] = 1
    inside, seen = (smooth(part, grid, _RIMS[0], least=1) for part in (mask, scene.measured.astype(np.float32)))
    inside /= np.maximum(seen, 1e-3)
    down = np.gradient(inside, grid.step, axis=0)
    across = (np.roll(inside, -1, axis=1) - np.roll(inside, 1, axis=1)) / (2 * grid.arc)
    zz, xx, xz = (pieces.share(part) for part in (down**2, across**2, down * across))
    return {"edge_flatness": (zz - xx) / (zz + xx + 1e-9), "edge_lean": -2 * xz / (zz + xx + 1e-9)}


def _loose_traces(scene: Scene, labels: np.ndarray, fractures: Drawn) -> np.ndarray:
    """Their pixels, numbered from 1. Traces cross and join, so each pixel goes to the nearest."""
    regions, points, grid = np.zeros(labels.shape, np.int32), fractures.points, scene.grid
    rows, columns = pixels_of(labels == Label.FRACTURE)
    if rows.size and (points["branch"] >= fractures.first_loose).any():
        places = wall_tree(grid.theta[columns], scene.depth[rows], grid).data
        nearest = wall_tree(points["theta"], points["depth"], grid).query(places)[1]
        regions[rows, columns] = np.maximum(points["branch"][nearest] - fractures.first_loose + 1, 0)
    return regions


def _spots(scene: Scene, labels: np.ndarray) -> np.ndarray:
    """Dark spots in the rock, each out to about half its height, numbered from 1."""
    grid, contrast = scene.grid, smooth(scene.contrast, scene.grid, 0.0)
    is_free = (labels == Label.MATRIX) & ~grow((labels != Label.MATRIX) & scene.measured, grid, _RIMS[0])
    peaks = morph(contrast, cv2.MORPH_DILATE, *_window(scene, _RIMS[1]))
    regions = label_around(is_free & (peaks > _SPOT_CONTRAST) & (contrast > HALF * peaks))[0]
    is_large = np.bincount(regions.ravel()) * grid.step * grid.arc >= _LEAST_SPOT * grid.sized(1) ** 2
    return (regions * is_large[regions]).astype(np.int32)


def _window(scene: Scene, metres: float) -> tuple[int, int]:
    grid = scene.grid
    return 2 * grid.rows_for(metres) + 1, 2 * grid.columns_for(metres) + 1


def _looks(pieces: Pieces, scene: Scene, labels: np.ndarray) -> dict[str, np.ndarray]:
    """Levels are shares of the image's own range, so that they carry over to another."""
    span, probabilities, mean = scene.scale.span, scene.probabilities, pieces.share
    excess = (scene.values - scene.background.level) / span
    darkness = np.maximum(mean(excess), 1e-3)
    near_rim, far_rim = _rims(pieces, scene, labels)
    host = (mean(scene.background.level) - scene.scale.darkest) / span
    is_planar = labels == Label.FRACTURE
    is_planar[pieces.rows, pieces.columns] = False
    return {
        "darkness": darkness,
        "contrast": np.arcsinh(mean(scene.contrast)),
        "unevenness": np.sqrt(np.maximum(mean(excess**2) - darkness**2, 0)) / darkness,
        "near_rim": near_rim,
        "far_rim": far_rim,
        "rim_lightness": -near_rim / np.maximum(1 + host, _LEAST_ROOM),
        "host": host,
        "chance_of_vug": mean(probabilities.vug) / SURE,
        "chance_of_line": mean(probabilities.line) / SURE,
        "chance_of_mud": mean(probabilities.off_wall) / SURE,
        "beside_gap": mean(grow(~scene.measured, scene.grid, 0)),
        "beside_plane": mean(grow(is_planar, scene.grid, _RIMS[0])),
    }


def _rims(pieces: Pieces, scene: Scene, labels: np.ndarray) -> list[np.ndarray]:
    """How much darker each ring round each piece is than the same rows beside it, which have the same laminae.

    Spots have no say in the rims of pores.
    """
    excess = (scene.values - scene.background.level) / scene.scale.span
    rock = ((labels == Label.MATRIX) & ~grow(labels == Label.VUG, scene.grid, _RIMS[1])).astype(np.float32)
    total, share = (box_mean(part, 1, scene.grid.columns_for(_BESIDE)) for part in (excess * rock, rock))
    excess -= total / np.maximum(share, 1e-3)
    means, count = np.zeros((2, len(pieces.kind))), len(pieces.kind) + 1
    for chosen in (pieces.kind != Label.MATRIX, pieces.kind == Label.MATRIX):
        if chosen.any():
            owner = np.zeros(labels.shape, np.float32)
            owner[pieces.rows, pieces.columns] = (pieces.piece + 1) * chosen[pieces.piece]
            reached = [morph(owner, cv2.MORPH_DILATE, *_window(scene, rim), cv2.MORPH_ELLIPSE) for rim in _RIMS]
            for mean, inner, outer in zip(means, reached, reached[1:], strict=False):
                ring = (inner == 0) & (outer > 0) & (labels == Label.MATRIX)
                own = outer[ring].astype(int)
                mean += (np.bincount(own, excess[ring], count) / np.maximum(np.bincount(own, None, count), 1))[1:]
    return list(means)
