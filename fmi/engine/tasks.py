"""The work done on one block, in each of the two passes. A task holds all that a worker needs."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fmi.planes.given import GivenPlane, locate
from fmi.planes.picks import Pick
from fmi.planes.search import Plane, find_planes
from fmi.pores.curves import count_labels, count_shale
from fmi.pores.labelling import Label, Labelled, VugRule, label_pixels
from fmi.pores.pixel_porosity import pore_sums, signal_histograms
from fmi.settings import Settings
from fmi.wall.condition import Conditioned, condition
from fmi.wall.geometry import Grid
from fmi.wall.image import Block
from fmi.wall.normalise import Scale

_CLIP_MARGIN = 0.02  # signal units


@dataclass(frozen=True)
class BlockTask:
    block: Block
    grid: Grid  # of the block
    scale: Scale
    settings: Settings


@dataclass(frozen=True)
class PlaneTask(BlockTask):
    pixels: np.ndarray
    given: list[GivenPlane]  # those of a dips table whose centres lie in the core


@dataclass(frozen=True)
class LabelTask(BlockTask):
    values: np.ndarray  # conditioned
    states: np.ndarray  # of `PixelState`
    picks: list[Pick]
    bedding: np.ndarray
    rules: list[VugRule]
    washout: np.ndarray


class PixelState(IntEnum):
    GAP = 0
    STUCK = 1
    MEASURED = 2
    CLIPPED = 3


class PlaneResult(NamedTuple):
    found: list[Plane]  # in the block and its margins
    given: list[Plane]
    values: np.ndarray  # the conditioned core, for the second pass
    states: np.ndarray


def block_planes(task: PlaneTask) -> PlaneResult:
    signal, options, core = task.scale.signal(task.pixels), task.settings.conditioning, task.block.core
    image = condition(signal, task.grid, stripes=options.stripes, shading=options.shading)
    states = image.measured[core] * (np.uint8(PixelState.MEASURED) + (signal[core] > task.scale.ceiling - _CLIP_MARGIN))
    states[image.stuck[core]] = PixelState.STUCK
    planes = []
    if image.measured.any():
        search = task.settings.planes.model_dump(exclude={"bedding_tolerance"})
        planes = find_planes(image, task.grid, ceiling=task.scale.ceiling, **search)
    given = [locate(one, planes, image, task.grid) for one in task.given]
    return PlaneResult(planes, given, image.values[core], states)


def block_labels(task: LabelTask) -> tuple[Labelled, np.ndarray, np.ndarray]:
    """The labelled core, its `ROW_SUMS`, and a histogram of the signal in each spectrum window that it reaches."""
    core, scale, settings = task.block.core, task.scale, task.settings
    image = Conditioned(task.values, task.states >= PixelState.MEASURED, task.states[:, 0] == PixelState.STUCK)
    labelled = label_pixels(
        image,
        task.grid,
        core,
        picks=task.picks,
        bedding=task.bedding,
        rules=task.rules,
        artefacts=settings.artefacts,
        clipped=task.states == PixelState.CLIPPED if np.isfinite(scale.ceiling) else None,
        scale=scale,
        washout=task.washout,
    )
    values, labels = image.values[core], labelled.labels
    rock = labels < Label.ARTEFACT
    sums = count_labels(labels)
    sums["measured"][image.stuck[core]] = 0
    sums["shale"] = count_shale(values, labels, scale.quantiles, settings.image_curves.shale_level)
    sums["length"], sums["opening"] = labelled.fracture_length, labelled.fracture_opening
    sums["touching"] = labelled.touching
    sums["washout"] = task.washout[core]
    sums["pore"] = pore_sums(values, rock, settings.cementation.matrix_exponent)
    window = np.arange(task.block.core_start, task.block.core_stop) // task.grid.rows_in(settings.image_curves.window_m)
    return labelled, sums, signal_histograms(values, rock, window - window[0])
