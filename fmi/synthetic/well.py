"""A synthetic well whose truth is known: rock, then damage, then the tool that images it, then logs."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from fmi.core.filters import smooth
from fmi.core.geometry import Grid
from fmi.pores.labelling import Label
from fmi.synthetic import rough
from fmi.synthetic.wall import TruePlane, Wall, wiggle
from petro.core.logs import Curve, LogTable
from petro.core.units import interval_text

_LOG_STEP = 0.1524  # metres
_LOG_RESPONSE = 0.15  # sigma, metres
_BUTTON_BLUR = 0.0014  # sigma, metres
_PADS = 4


@dataclass(frozen=True)
class WellDesign:
    """What `make_well` is to make.

    Parameters
    ----------
    seed : int, optional
        Of the random numbers.
    top, length : float, optional
        The first depth and the length of the well, m.
    diameter : float, optional
        Of the hole, m.
    columns : int, optional
        Pixels round the hole.
    step : float, optional
        Between rows, m.
    coverage : float, optional
        The share of the wall that the pads see, 0 to 1.
    bed_dip : float, optional
        The usual dip of the beds, degrees.
    shale_share : float, optional
        About this share of the beds are shale, 0 to 1.
    seams_per_m, open_per_m, healed_per_m : float, optional
        Stylolites, open fractures and healed fractures in a metre.
    vug_porosity : float, optional
        The mean aimed at, a fraction.
    texture : float, optional
        The standard deviation of ln conductivity within a bed.
    rm : float, optional
        Mud resistivity, ohm.m.
    damage : bool, optional
        Add a pair of breakouts, a pair of induced fractures and a tool mark.
    tool_faults : bool, optional
        Add shading, dead buttons and a stuck interval.
    joints_per_m, cracks_per_m, enlarged_per_m : float, optional
        Steep joints that stop at their bed; bent, branching cracks; and planes dissolved to several centimetres.
    caverns_per_m : float, optional
        Cavities of decimetres, and spongy zones.
    stylolites_per_m, nodules_per_m, cross_beds_per_m : float, optional
        What only looks porous: seams with high teeth, layers of resistive nodules, and sets of draped laminae.
    drilling_marks : bool, optional
        Add en-echelon and wandering induced fractures, and a spiral groove. They need 5 m or more.
    horizontal : bool, optional
        The hole follows level beds; the image is from the high side, and the deviation about 88 degrees.
    pad_depth_error : float, optional
        The standard deviation of each pad's depth error, m.
    pad_gain : float, optional
        The standard deviation of ln of each pad's gain.
    rxo_vugs, rxo_noise : float, optional
        The share of the conductivity of vugs and fractures that the RXO log sees, and its relative error.
    oil_based : bool, optional
        The mud is oil-based, so vugs and planar open fractures are resistive. Other features stay as in water.
    """

    seed: int = 0
    top: float = 2500.0
    length: float = 6.0
    diameter: float = 0.2159
    columns: int = 360
    step: float = 0.00254
    coverage: float = 0.8
    bed_dip: float = 12.0
    shale_share: float = 0.1
    seams_per_m: float = 0.6
    open_per_m: float = 1.2
    healed_per_m: float = 0.4
    vug_porosity: float = 0.04
    texture: float = 0.1
    rm: float = 0.05
    damage: bool = False
    tool_faults: bool = False
    joints_per_m: float = 0.0
    cracks_per_m: float = 0.0
    enlarged_per_m: float = 0.0
    caverns_per_m: float = 0.0
    stylolites_per_m: float = 0.0
    nodules_per_m: float = 0.0
    cross_beds_per_m: float = 0.0
    drilling_marks: bool = False
    horizontal: bool = False
    pad_depth_error: float = 0.0
    pad_gain: float = 0.0
    rxo_vugs: float = 0.3
    rxo_noise: float = 0.03
    oil_based: bool = False


@dataclass
class SyntheticWell:
    """Conductivity in mS/m with NaN in the gaps, logs in their usual units, and the truth behind both."""

    design: WellDesign
    image: np.ndarray
    depth: np.ndarray
    logs: LogTable
    true_labels: np.ndarray
    true_planes: list[TruePlane]
    true_curves: LogTable  # PHIT, PHI_VUG, PHI_FRAC and VSH, as logs would see them

    def __repr__(self) -> str:
        (rows, columns), span = self.image.shape, interval_text(self.depth[0], self.depth[-1], "m")
        return f"<SyntheticWell: {rows} rows by {columns} columns, {span}, {len(self.true_planes)} planes>"


def make_well(design: WellDesign | None = None) -> SyntheticWell:
    """Make a synthetic well whose truth is known. The same design always gives the same well.

    Parameters
    ----------
    design : WellDesign, optional
        By default, 6 m of vuggy, fractured limestone with some shale.

    Returns
    -------
    SyntheticWell
        With `image` (mS/m, NaN in the gaps), `depth` (m), `logs` as a file would hold them (the caliper in inches), its
        `design`, and the truth: `true_labels`, `true_planes` and `true_curves`.

    Examples
    --------
    >>> make_well(WellDesign(length=1, step=0.005, columns=90)).image.shape
    (200, 90)
    """
    design = design or WellDesign()
    rng = np.random.default_rng(design.seed)
    grid = Grid(design.top, design.step, design.columns, design.diameter / 2)
    wall = Wall(grid, round(design.length / design.step), design.rm, rng, in_oil=design.oil_based)
    _make_rock(wall, design)
    truth, flushed = _true_curves(wall), _flushed_conductivity(wall, design.rxo_vugs)
    if design.damage:
        wall.add_damage()
    if design.drilling_marks:
        rough.add_drilling_marks(wall)
    image, labels = _log_image(wall, design, rng)
    planes = sorted(wall.planes, key=lambda plane: plane.depth)
    return SyntheticWell(design, image, wall.depth, _logs(truth, flushed, design, rng), labels, planes, truth)


def _make_rock(wall: Wall, design: WellDesign) -> None:
    """In the order of geology: beds, then fractures, then dissolution."""

    def count(per_metre: float) -> int:
        return round(per_metre * design.length)

    wall.lay_beds(design.bed_dip, design.shale_share, design.texture, along_hole=design.horizontal)
    if design.horizontal:
        rough.add_seams_along_hole(wall)
    else:
        wall.add_seams(count(design.seams_per_m))
    rough.add_cross_beds(wall, count(design.cross_beds_per_m))
    rough.add_nodules(wall, count(design.nodules_per_m))
    rough.add_stylolites(wall, count(design.stylolites_per_m))
    wall.add_fractures(count(design.healed_per_m), healed=True)
    wall.add_fractures(count(design.open_per_m), healed=False)
    rough.add_joints(wall, count(design.joints_per_m))
    rough.add_cracks(wall, count(design.cracks_per_m))
    wall.add_vugs(design.vug_porosity)
    rough.add_caverns(wall, count(design.caverns_per_m))
    rough.add_enlarged_fractures(wall, count(design.enlarged_per_m))


def _with_pad_errors(
    image: np.ndarray, labels: np.ndarray, pad: np.ndarray, design: WellDesign, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each pad with a gain of its own, and a depth error that changes slowly. The labels move with the pixels."""
    rows = np.arange(len(image))[:, None]
    errors = (
        design.pad_depth_error
        / design.step
        * np.transpose([wiggle(rng, len(rows), 0.6 / design.step) for _ in range(2 * _PADS)])
    )
    source = np.clip(rows - np.rint(errors[rows, pad]).astype(int), 0, len(rows) - 1)
    gain = np.exp(design.pad_gain * rng.standard_normal(2 * _PADS))[pad]
    return np.take_along_axis(image, source, axis=0) * gain, np.take_along_axis(labels, source, axis=0)


def _log_image(wall: Wall, design: WellDesign, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    grid, rows, labels = wall.grid, len(wall.depth), wall.labels.copy()
    turn = np.rint(grid.columns * (rng.random() + np.cumsum(0.04 * wiggle(rng, rows, 2 / grid.step)) * grid.step))
    button = (np.arange(grid.columns) - turn[:, None].astype(int)) % grid.columns
    gain = np.exp(0.05 * rng.standard_normal(grid.columns))
    image = smooth(wall.conductivity, grid, grid.sized(_BUTTON_BLUR), least=0.3) * gain[button]
    image *= np.exp(0.3 * design.texture * rng.standard_normal(image.shape, np.float32))

    place = np.arange(grid.columns) * _PADS / grid.columns % 1
    gap = 1 - design.coverage
    unseen = (place < 0.8 * gap) | (np.abs(place - 0.5 - 0.4 * gap) < 0.1 * gap)  # between pads; between pad and flap
    if design.pad_depth_error or design.pad_gain:
        pad = 2 * (np.arange(grid.columns) * _PADS // grid.columns) + (place > 0.5 + 0.4 * gap)
        image, labels = _with_pad_errors(image, labels, pad[button], design, rng)
    if design.tool_faults:
        image *= np.exp(0.35 * np.cos(grid.theta - rng.uniform(0, 6)))
        dead = np.isin(button, rng.choice(np.flatnonzero(~unseen), 2, replace=False))
        image[dead], labels[dead] = 0.5, Label.NOT_MEASURED
    image[unseen[button]], labels[unseen[button]] = np.nan, Label.NOT_MEASURED
    if design.tool_faults:
        first = int(rng.integers(rows // 10, rows - rows // 5))
        stuck = slice(first, first + grid.rows_in(0.12))
        image[stuck], labels[stuck] = image[first - 1], Label.ARTEFACT
    return image.astype(np.float32), labels


def _log_depths(wall: Wall) -> np.ndarray:
    return np.arange(wall.depth[0], wall.depth[-1], _LOG_STEP)


def _as_logged(wall: Wall, by_row: np.ndarray) -> np.ndarray:
    smoothed = gaussian_filter1d(by_row.astype(float), _LOG_RESPONSE / wall.grid.step)
    return np.interp(_log_depths(wall), wall.depth, smoothed)


def _flushed_conductivity(wall: Wall, vug_share: float) -> np.ndarray:
    matrix, whole = wall.bedded_conductivity, wall.conductivity.mean(axis=1)
    return _as_logged(wall, matrix + vug_share * (whole - matrix))


def _true_curves(wall: Wall) -> LogTable:
    vug, fracture = (wall.labels == Label.VUG).mean(axis=1), wall.fracture_porosity
    by_row = {
        "PHIT": wall.porosity.mean(axis=1) * (1 - vug) + vug + fracture,
        "PHI_VUG": vug,
        "PHI_FRAC": fracture,
        "VSH": wall.shale.mean(axis=1),
    }
    return LogTable(_log_depths(wall), {name: Curve(_as_logged(wall, rows), "v/v") for name, rows in by_row.items()})


def _logs(truth: LogTable, flushed: np.ndarray, design: WellDesign, rng: np.random.Generator) -> LogTable:
    """Limestone and clay filled with fresh water. The sonic does not see vugs or fractures."""
    total, shale = truth["PHIT"], truth["VSH"]
    matrix = total - truth["PHI_VUG"] - truth["PHI_FRAC"]
    readings = {
        "GR": (12 + 100 * shale, 1.2, "gAPI", "Gamma ray"),
        "RHOB": (2.71 - 1.71 * total - 0.1 * shale, 0.006, "g/cm3", "Bulk density"),
        "NPHI": (total + 0.22 * shale, 0.004, "v/v", "Neutron porosity, limestone"),
        "DT": (47.6 + 141.4 * matrix + 25 * shale, 0.4, "us/ft", "Compressional slowness"),
        "CALI": (np.full(len(total), design.diameter / 0.0254), 0.02, "in", "Caliper"),
    }
    curves = {
        name: Curve((values + noise * rng.standard_normal(len(total))).round(4), unit, f"{meaning} (synthetic)")
        for name, (values, noise, unit, meaning) in readings.items()
    }
    resistivity = 1000 / flushed * np.exp(design.rxo_noise * rng.standard_normal(len(total)))
    curves["RXO"] = Curve(resistivity.round(4), "ohm.m", "Flushed-zone resistivity (synthetic)")
    return LogTable(truth.depth, curves, well=f"SYNTHETIC-{design.seed}")
