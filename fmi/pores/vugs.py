"""Vugs: the voids that are no part of a trace, and each one's size and shape."""

import math
from typing import NamedTuple

import numpy as np

from fmi.core.filters import grow, label_around, pixels_of
from fmi.core.geometry import TAU, Grid
from fmi.pores.scene import Scene
from fmi.segmentation.classes import SURE

GEOMETRY = "depth", "azimuth", "area_cm2", "diameter_mm", "circularity", "aspect"
VUG_FIELDS = np.dtype(
    [(name, float) for name in (*GEOMETRY, "contrast")]
    + [("touches_fracture", bool), ("cut_by_gap", bool), ("confidence", float)]
)


def _perimeter(labels: np.ndarray, rows: np.ndarray, columns: np.ndarray, region: np.ndarray, grid: Grid) -> np.ndarray:
    """By Crofton's formula, from the boundary crossings along rows, columns and both diagonals."""
    diagonal = math.atan2(grid.step, grid.arc)
    total = np.zeros(region.max() + 1)
    for down, across, angle in (
        (0, 1, diagonal),
        (1, 0, math.pi / 2 - diagonal),
        (1, 1, math.pi / 4),
        (1, -1, math.pi / 4),
    ):
        leaves = labels[np.minimum(rows + down, len(labels) - 1), (columns + across) % grid.columns] == 0
        spacing = grid.step * grid.arc / math.hypot(down * grid.step, across * grid.arc)
        total += angle * spacing * np.bincount(region, leaves | (rows + down == len(labels)))
    return total


class Shapes(NamedTuple):
    region: np.ndarray  # of each pixel, numbered from 0; the rest are by region
    pixels: np.ndarray
    row: np.ndarray
    azimuth: np.ndarray  # radians
    major: np.ndarray  # metres: the axes of the ellipse with the same moments
    minor: np.ndarray
    slope: np.ndarray  # radians from the horizontal to the major one


def region_shapes(region: np.ndarray, rows: np.ndarray, columns: np.ndarray, grid: Grid) -> Shapes:
    """From the region, row and column of each pixel. `regionprops` cannot join a region across north."""
    region = (np.cumsum(np.bincount(region) > 0) - 1)[region]  # joining across the seam left gaps in the numbers
    count = np.bincount(region)

    def mean(values: np.ndarray) -> np.ndarray:
        return np.bincount(region, values) / count

    theta = grid.theta[columns]
    row, azimuth = mean(rows), np.arctan2(mean(np.sin(grid.theta)[columns]), mean(np.cos(grid.theta)[columns]))
    x, z = ((theta - azimuth[region] + np.pi) % TAU - np.pi) * grid.radius, (rows - row[region]) * grid.step
    xx, zz, xz = mean(x * x) + grid.arc**2 / 12, mean(z * z) + grid.step**2 / 12, mean(x * z)
    difference = np.hypot(xx - zz, 2 * xz)
    major, minor = (4 * np.sqrt((xx + zz + sign * difference) / 2) for sign in (1, -1))
    return Shapes(region, count, row, azimuth, major, minor, np.arctan2(2 * xz, xx - zz) / 2)


class Found(NamedTuple):
    mask: np.ndarray
    touching: np.ndarray  # the part of it that touches a fracture
    table: np.ndarray  # of `VUG_FIELDS`


def vug_geometry(mask: np.ndarray, grid: Grid) -> tuple[np.ndarray, Shapes]:
    """The `VUG_FIELDS` of each region of a mask that is not empty, with their `GEOMETRY` filled in."""
    labels, (rows, columns) = label_around(mask)[0], pixels_of(mask)
    shapes = region_shapes(labels[rows, columns], rows, columns, grid)
    area, perimeter = shapes.pixels * grid.step * grid.arc, _perimeter(labels, rows, columns, shapes.region, grid)
    table = np.zeros(len(area), VUG_FIELDS)
    table["depth"], table["azimuth"] = grid.top + shapes.row * grid.step, np.degrees(shapes.azimuth) % 360
    table["area_cm2"], table["diameter_mm"] = 1e4 * area, 2000 * np.sqrt(area / np.pi)
    table["circularity"] = np.minimum(4 * np.pi * area / np.maximum(perimeter, 1e-9) ** 2, 1)
    table["aspect"] = shapes.major / shapes.minor
    return table, shapes


def list_vugs(mask: np.ndarray, scene: Scene, fractures: np.ndarray, least_area: np.ndarray) -> Found:
    """The vugs of a mask, without specks. `least_area` has one value a row, in square centimetres."""
    grid, (rows, columns) = scene.grid, pixels_of(mask)
    if not rows.size:
        return Found(mask, mask, np.empty(0, VUG_FIELDS))
    table, (region, count, row, *_) = vug_geometry(mask, grid)

    def mean(image: np.ndarray) -> np.ndarray:
        return np.bincount(region, image[rows, columns]) / count

    table["contrast"], table["confidence"] = mean(scene.contrast), mean(scene.probabilities.vug) / SURE
    table["touches_fracture"] = mean(grow(fractures, grid, 0.003)) > 0
    table["cut_by_gap"] = mean(grow(~scene.measured, grid, 0)) > 0

    is_vug = table["area_cm2"] >= least_area[np.rint(row).astype(int)] * grid.sized(1) ** 2
    kept, touching = np.zeros((2, *mask.shape), bool)
    kept[rows, columns], touching[rows, columns] = is_vug[region], (is_vug & table["touches_fracture"])[region]
    return Found(kept, touching, table[is_vug])
