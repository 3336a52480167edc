"""What lies under the pointer: a pixel's value, or a whole vug, trace or artefact with its outline."""

from typing import Any

import cv2
import numpy as np

from fmi.analysis.analyse import Analysis
from fmi.core.filters import across_gaps, pixels_of, regions_touching
from fmi.core.geometry import Grid
from fmi.plot.composite import LABEL_NAMES
from fmi.pores.corrections import along_path, wall_tree
from fmi.pores.label import Label
from petro.core.errors import InputError

_TALLEST = 3.0  # metres to each side of a click within which a feature is followed
_TALLEST_GROUP = 10.0  # metres
_BESIDE_TRACE = 0.02  # metres beyond its edge, for the bends that its marks cut off
_SPECK = np.ones((2, 1), np.uint8)  # a lone pixel may change with the block that it is labelled in
_UNITS = {"conductivity": " mS/m", "resistivity": " ohm.m"}


def _pixel_at(analysis: Analysis, azimuth: float, depth: float) -> tuple[int, int]:
    grid = analysis.grid
    row = np.clip(np.rint(grid.row_at(depth)), 0, analysis.image.rows - 1)
    return int(row), int(azimuth % 360 / 360 * grid.columns) % grid.columns


def describe_pixel(analysis: Analysis, azimuth: float, depth: float) -> str:
    row, column = _pixel_at(analysis, azimuth, depth)
    value, label = analysis.image.read(np.array([row]))[0, column], Label(int(analysis.labels[row, column]))
    name = LABEL_NAMES.get(label, "Rock")
    return name if np.isnan(value) else f"{value:.4g}{_UNITS.get(analysis.image.kind, '')}  ·  {name}"


def feature_at(analysis: Analysis, azimuth: float, depth: float, reach: float) -> dict[str, Any] | None:
    """The nearest within `reach` metres: its `label`, its `outlines` as in `Relabel`, and its figures as `row`."""
    row, spare = _pixel_at(analysis, azimuth, depth)[0], analysis.grid.rows_for(_TALLEST)
    start = max(row - spare, 0)
    labels, grid = np.array(analysis.labels[start : row + spare]), analysis.grid.from_row(start)
    seed = _nearest_labelled(labels, grid, np.radians(azimuth), depth, reach + grid.pixel)
    if seed is None:
        return None
    label, seeds = Label(labels[seed]), np.zeros(labels.shape, bool)
    seeds[seed] = True
    mask, figures = regions_touching(labels == label, seeds), dict[str, Any]()
    if label == Label.VUG:
        figures = _vug_figures(analysis.vugs, mask, grid)
    elif label == Label.FRACTURE:
        mask, figures = _one_trace(analysis, labels == label, seed, grid) or (mask, figures)
    else:
        mask = regions_touching(across_gaps(labels == label, labels != Label.NOT_MEASURED), seeds)
        top, bottom = (grid.top + grid.step * pixels_of(mask)[0][[0, -1]]).tolist()
        figures = {"top": top, "bottom": bottom}
    return {"label": label.name.lower(), "outlines": _outlines(mask, grid), "row": figures}


def features_between(analysis: Analysis, top: float, bottom: float) -> list[dict[str, Any]]:
    """The `label` and `outlines` of the vugs, the artefacts, and the traces with no plane, that reach these depths."""
    if bottom - top > _TALLEST_GROUP:
        raise InputError(f"Select at most {_TALLEST_GROUP:g} m at a time, so that what changes can be seen.")
    start, stop = (_pixel_at(analysis, 0, depth)[0] for depth in (top - _TALLEST, bottom + _TALLEST))
    labels, grid = np.array(analysis.labels[start : max(start, stop) + 1]), analysis.grid.from_row(start)
    traces, owner = analysis.traces, _owners(analysis, labels == Label.FRACTURE, grid)
    loose = np.flatnonzero(~traces["planar"] & (traces["bottom"] >= top) & (traces["top"] <= bottom))
    found = [("vug", [outline]) for outline in _outlines(labels == Label.VUG, grid)]
    found += [("artefact", [outline]) for outline in _outlines(labels == Label.ARTEFACT, grid)]
    found += [("fracture", _outlines(owner == index, grid)) for index in loose]
    return [{"label": label, "outlines": outlines} for label, outlines in found if outlines]


def renamed_between(analysis: Analysis, before: np.ndarray, top: float, bottom: float) -> dict[str, Any]:
    """The `count` of the features that have another label than `before`, and their `outlines` if they can be seen."""
    first, last = (_pixel_at(analysis, 0, depth)[0] for depth in (top, bottom))
    step, outlines = analysis.grid.rows_for(_TALLEST_GROUP), []
    for start in range(first, last + 1, step):
        rows = slice(start, min(start + step, last + 1))
        changed = cv2.morphologyEx((analysis.labels[rows] != before[rows]).view(np.uint8), cv2.MORPH_OPEN, _SPECK)
        outlines += _outlines(changed, analysis.grid.from_row(start))
    return {"count": len(outlines), "outlines": outlines if bottom - top <= _TALLEST_GROUP else []}


def listed_feature(analysis: Analysis, label: Label, index: int) -> dict[str, Any] | None:
    """As `feature_at` gives it, for a row of the vugs or of the traces. None if no pixel is left of it."""
    record = (analysis.vugs if label == Label.VUG else analysis.traces)[index]
    ends = record["depth"] + np.array([-1, 1]) * _TALLEST if label == Label.VUG else (record["top"], record["bottom"])
    start, stop = (
        _pixel_at(analysis, 0, depth + way * _BESIDE_TRACE)[0] for depth, way in zip(ends, (-1, 1), strict=True)
    )
    own, grid = np.array(analysis.labels[start : stop + 1]) == label, analysis.grid.from_row(start)
    if label == Label.FRACTURE:
        mask = _owners(analysis, own, grid) == index
    else:
        mask, reach = np.zeros_like(own), record["diameter_mm"] / 1000 + grid.pixel
        if seed := _nearest_labelled(
            own * np.uint8(label), grid, np.radians(record["azimuth"]), record["depth"], reach
        ):
            mask[seed] = True
        mask = regions_touching(own, mask)
    outlines = _outlines(mask, grid)
    return {"label": label.name.lower(), "outlines": outlines, "row": _figures(record)} if outlines else None


def _nearest_labelled(
    labels: np.ndarray, grid: Grid, theta: float, depth: float, reach: float
) -> tuple[int, int] | None:
    down = np.abs(grid.top + grid.step * np.arange(len(labels)) - depth)
    aside = grid.radius * np.abs((grid.theta - theta + np.pi) % (2 * np.pi) - np.pi)
    rows, columns = pixels_of((down <= reach)[:, None] & (labels != Label.MATRIX) & (labels != Label.NOT_MEASURED))
    distance = np.hypot(down[rows], aside[columns])
    if not (distance <= reach).any():
        return None
    return int(rows[distance.argmin()]), int(columns[distance.argmin()])


def _figures(record: np.void) -> dict[str, Any]:
    cells = zip(record.dtype.names or (), record.tolist(), strict=True)
    return {name: value for name, value in cells if value == value}


def _vug_figures(vugs: np.ndarray, mask: np.ndarray, grid: Grid) -> dict[str, Any]:
    rows, columns = pixels_of(mask)
    depth, turn = grid.top + grid.step * rows.mean(), np.exp(1j * grid.theta[columns]).mean()
    aside = grid.radius * np.angle(np.exp(-1j * np.radians(vugs["azimuth"])) * turn)
    return _figures(vugs[np.hypot(vugs["depth"] - depth, aside).argmin()]) if len(vugs) else {}


def _one_trace(
    analysis: Analysis, fractures: np.ndarray, seed: tuple[int, int], grid: Grid
) -> tuple[np.ndarray, dict[str, Any]] | None:
    """None for a pixel that is near no trace."""
    owner = _owners(analysis, fractures, grid)
    return (owner == owner[seed], _figures(analysis.traces[owner[seed]])) if owner[seed] >= 0 else None


def _owners(analysis: Analysis, fractures: np.ndarray, grid: Grid) -> np.ndarray:
    """The index of each pixel's trace, or -1. Traces cross and join, so each pixel goes to the nearest."""
    owner = np.full(fractures.shape, -1, np.int32)
    traces, bottom = analysis.traces, grid.top + grid.step * len(fractures)
    near = np.flatnonzero((traces["bottom"] >= grid.top) & (traces["top"] <= bottom))
    if not (near.size and fractures.any()):
        return owner
    paths = [along_path(analysis.trace_marks[one], grid) for one in near]
    owners = np.repeat(near, [len(theta) for theta, _ in paths])
    rows, columns = pixels_of(fractures)
    theta, depth = np.concatenate(paths, axis=1)
    tree = wall_tree(theta, depth, grid)
    distance, point = tree.query(wall_tree(grid.theta[columns], grid.top + grid.step * rows, grid).data)
    is_near = distance < traces["width_mm"][owners[point]] / 1000 + grid.sized(_BESIDE_TRACE)
    owner[rows, columns] = np.where(is_near, owners[point], -1)
    return owner


def _outlines(mask: np.ndarray, grid: Grid) -> list[list[list[float]]]:
    """Through the centres of its outermost pixels, so that filling them gives the mask again."""
    contours = cv2.findContours(mask.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [
        np.c_[np.degrees(grid.theta[columns]).round(2), (grid.top + grid.step * rows).round(5)].tolist()
        for columns, rows in (contour.astype(int).reshape(-1, 2).T for contour in contours)
    ]
