"""Labelling every pixel of one block as matrix, vug, open fracture or artefact, and summing them by row."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fmi.planes.picks import OPEN_FRACTURE, Pick
from fmi.planes.search import Look, draw_traces
from fmi.planes.traces import nodes
from fmi.pores.artefacts import Artefact, find_axial_lines, find_breakouts, list_patches, list_runs
from fmi.pores.background import Background, find_background
from fmi.pores.vugs import VUG_FIELDS, dark_spots, enclosed, measure_vugs, without_traces
from fmi.settings import Artefacts, Vugs
from fmi.wall.condition import Conditioned
from fmi.wall.filters import is_measured
from fmi.wall.geometry import Grid
from fmi.wall.normalise import Scale

CONTRAST_BINS = np.linspace(-10, 40, 201)  # matrix standard deviations
_DAMAGE_CONTRAST = 0.7  # signal units
# Echo amplitude is linear. Other uncalibrated images compress conductivity, which moves half height upward.
_VUG_EDGES = {"amplitude": 0.5, "picture": 0.72, "static": 0.72, "dynamic": 0.72}
_TRACE_HALO = 0.002  # metres


class Label(IntEnum):
    """What a pixel is, in `Analysis.labels` and `labels.tif`.

    Attributes
    ----------
    MATRIX, VUG, FRACTURE : Label
        0, 1 and 2: rock, a vug, and the trace of an open fracture.
    ARTEFACT : Label
        3: damage from drilling or logging, which is not porosity.
    NOT_MEASURED : Label
        255: a gap between pads, or any other pixel with no reading.
    """

    MATRIX = 0
    VUG = 1
    FRACTURE = 2
    ARTEFACT = 3
    NOT_MEASURED = 255


class VugRule(NamedTuple):
    """How vugs are found from `top` to `bottom`. A plain method has a `cutoff` on the signal itself."""

    name: str
    top: float
    bottom: float
    settings: Vugs
    cutoff: float | None


@dataclass
class Labelled:
    """What the core of one block holds."""

    labels: np.ndarray
    vugs: np.ndarray
    artefacts: list[Artefact]
    contrast_counts: np.ndarray  # histogram, in `CONTRAST_BINS`
    touching: np.ndarray  # pixels of vugs that touch a fracture, by row
    fracture_length: np.ndarray  # metres of open trace on the measured wall, by row
    fracture_opening: np.ndarray  # the same times aperture, square metres


def label_pixels(
    image: Conditioned,
    grid: Grid,
    core: slice,
    *,
    picks: list[Pick],
    bedding: np.ndarray,
    rules: list[VugRule],
    artefacts: Artefacts,
    clipped: np.ndarray | None,
    scale: Scale,
    washout: np.ndarray,
) -> Labelled:
    """Label a block. The first rule holds wherever no later one does; `washout` marks rows in bad hole."""
    values, measured, rows = image.values, image.measured, len(image.values)
    open_picks = [pick for pick in picks if pick.type == OPEN_FRACTURE]
    fractures = draw_traces([pick.plane for pick in open_picks], grid, rows)
    traces = draw_traces([pick.plane for pick in picks if pick.plane.look is Look.OPEN], grid, rows, _TRACE_HALO)
    backgrounds = {
        width: find_background(values, measured, grid, bedding, max_width=width / 1000)
        for width in {rule.settings.max_width_mm for rule in rules}
    }
    background = backgrounds[rules[0].settings.max_width_mm]
    contrast = (values - background.broad) / background.spread

    breakouts = lines = np.zeros_like(measured)
    if artefacts.detect:
        breakouts, lines = _find_damage(image, background, traces, clipped, grid, artefacts)
    damage = breakouts | lines
    rock = measured & ~damage & ~washout[:, None]

    depth = grid.top + grid.step * np.arange(rows)
    rule_at = np.zeros(rows, int)
    for index, rule in enumerate(rules):
        rule_at[(depth >= rule.top) & (depth < rule.bottom)] = index
    vug_mask, tables = np.zeros(values.shape, np.uint8), [np.empty(0, VUG_FIELDS)]
    for index in np.unique(rule_at):
        _, _, _, vugs, cutoff = rules[index]
        if cutoff is None:
            own = backgrounds[vugs.max_width_mm]
            spots = dark_spots(
                values,
                own.broad,
                own.spread,
                grid,
                top=scale.top,
                headroom=vugs.headroom,
                sigmas=vugs.sigmas,
                min_contrast=vugs.min_contrast,
                clipped=clipped,
                edge=_VUG_EDGES.get(scale.kind),
            )
            spots = enclosed(without_traces(spots & rock, traces, grid), values, own.level, rock & ~traces)
        else:
            spots = without_traces((values > cutoff) & rock, traces, grid)
        spots &= rock & (rule_at == index)[:, None]
        mask, table = measure_vugs(spots, grid, contrast, fractures, measured, min_area_cm2=vugs.min_area_cm2)
        vug_mask |= mask
        row = np.floor(grid.row_at(table["depth"]) + 0.501)
        tables.append(table[(row >= core.start) & (row < core.stop)])

    labels = np.zeros(values.shape, np.uint8)
    labels[fractures] = Label.FRACTURE
    labels[vug_mask > 0] = Label.VUG
    labels[~rock] = Label.ARTEFACT
    labels[~measured & ~image.stuck[:, None]] = Label.NOT_MEASURED
    core_grid = grid.from_row(core.start)
    found = list_patches(breakouts[core], core_grid, "breakout") + list_patches(lines[core], core_grid, "tool_mark")
    found += list_runs(image.stuck[core], core_grid, "sticking") + list_runs(washout[core], core_grid, "washout")
    some = np.s_[core.start : core.stop : 2, ::3]
    counts = np.histogram(
        contrast[some][rock[some] & ~traces[some]], len(CONTRAST_BINS) - 1, tuple(CONTRAST_BINS[[0, -1]])
    )[0]
    length, opening = _trace_sums(open_picks, rock, grid)
    return Labelled(
        labels[core],
        np.concatenate(tables),
        found,
        counts,
        np.count_nonzero(vug_mask[core] > 1, axis=1),
        length[core],
        opening[core],
    )


def _find_damage(
    image: Conditioned,
    background: Background,
    traces: np.ndarray,
    clipped: np.ndarray | None,
    grid: Grid,
    options: Artefacts,
) -> tuple[np.ndarray, np.ndarray]:
    """Breakouts and axial lines. Both are tall, so rows 5 mm apart are enough."""
    skip = 2 if grid.step < 0.003 else 1
    values, level, spread, measured, traces = (
        part[::skip] for part in (image.values, background.level, background.spread, image.measured, traces)
    )
    grid, clipped = replace(grid, step=skip * grid.step), None if clipped is None else clipped[::skip]
    dark = dark_spots(values, level, spread, grid, min_contrast=_DAMAGE_CONTRAST, clipped=clipped, edge=0.5)
    breakouts = find_breakouts(dark, measured, grid, least_diameters=options.breakout_diameters)
    lines = find_axial_lines(
        dark & ~breakouts, measured & ~traces & ~breakouts, grid, least_length=options.line_length_mm / 1000
    )
    return breakouts.repeat(skip, axis=0)[: len(image.values)], lines.repeat(skip, axis=0)[: len(image.values)]


def _trace_sums(picks: list[Pick], rock: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    length, opening = np.zeros(len(rock)), np.zeros(len(rock))
    for pick in picks:
        if pick.plane.path is not None and np.isfinite(pick.aperture_mm):
            depth, theta, _, each = nodes(pick.plane.path, grid.radius, min(grid.step, grid.arc))
            row = grid.row_at(depth)
            row = np.rint(row[is_measured(rock, row, grid.column_at(theta))]).astype(int).clip(0, len(rock) - 1)
            by_row = each * np.bincount(row, minlength=len(rock))
            length += by_row
            opening += by_row * pick.aperture_mm / 1000
    return length, opening
