"""What real carbonate has besides planes and round vugs: joints, cracks, caverns, and rock that only looks porous."""

import numpy as np
from scipy.spatial import KDTree

from fmi.core.geometry import TAU
from fmi.planes.picks import BED, OPEN_FRACTURE
from fmi.pores.labelling import Label
from fmi.synthetic.wall import CAVITY_CONDUCTIVITY, TruePlane, Wall, wiggle

_LINE_STEP = 0.001  # metres between the points of a drawn line
_APERTURES = 1e-4, 8e-4  # metres


def _near_line(wall: Wall, aside: np.ndarray, depth: np.ndarray) -> tuple[slice, np.ndarray]:
    """The rows near a line, given in metres round the hole and down it, and the distance of each pixel from it."""
    grid, girth = wall.grid, TAU * wall.grid.radius
    rows = slice(*np.searchsorted(wall.depth, [depth.min() - 0.04, depth.max() + 0.04]))
    pixels = np.stack(np.broadcast_arrays(grid.theta * grid.radius, wall.depth[rows, None]), axis=-1)
    line = KDTree(np.c_[aside % girth % girth, depth], boxsize=(girth, 0))
    return rows, line.query(pixels, distance_upper_bound=0.04)[0].clip(max=0.04)


def _open_crack(wall: Wall, rows: slice, distance: np.ndarray, label: Label = Label.FRACTURE) -> None:
    aperture, bell = float(np.exp(wall.rng.uniform(*np.log(_APERTURES)))), wall.spread(distance)
    wall.conductivity[rows] += 1000 * aperture / wall.rm * bell
    wall.labels[rows][bell > 0.5 * wall.spread(np.zeros(1))] = label
    if label == Label.FRACTURE:
        wall.fracture_porosity[rows] += aperture * bell.mean(axis=1)


def _hollow(wall: Wall, rows: slice, inside: np.ndarray, label: Label) -> None:
    wall.conductivity[rows][inside] = CAVITY_CONDUCTIVITY * wall.rng.uniform(0.9, 1.15)
    wall.labels[rows][inside] = label


def _spread_out(wall: Wall, count: int) -> list[float]:
    """Depths at random, but one in each equal part of the well, so that large features seldom overlap."""
    place = (np.arange(count) + wall.rng.uniform(0.35, 0.65, count)) / max(count, 1)
    return (wall.depth[0] + place * np.ptp(wall.depth)).tolist()


def add_joints(wall: Wall, count: int) -> None:
    """Steep planes that stop at the top and the base of their bed."""
    rng, strike = wall.rng, wall.rng.uniform(0, 360) if count else 0
    for depth in rng.uniform(wall.depth[0], wall.depth[-1], count).tolist():
        dip, azimuth = rng.uniform(76, 87), strike + rng.choice([0, 90, 180, 270]) + rng.normal(0, 12)
        trace = wall.trace_of(depth + rng.uniform(-0.7, 0.7) * wall.grid.radius * np.tan(np.radians(dip)), dip, azimuth)
        rows, distance = wall.across(trace, trace)
        _open_crack(wall, rows, np.where(wall.bed[rows] == np.searchsorted(wall.tops, depth), distance, 1))


def add_cracks(wall: Wall, count: int) -> None:
    """Short bent cracks, each with up to two branches."""
    rng, girth = wall.rng, TAU * wall.grid.radius

    def draw(start: complex, heading: float, length: float) -> np.ndarray:
        steps = round(length / _LINE_STEP)
        line = start + np.cumsum(_LINE_STEP * np.exp(1j * (heading + 0.35 * wiggle(rng, 2 * steps, steps / 6)[:steps])))
        _open_crack(wall, *_near_line(wall, line.real, line.imag))
        return line

    for depth in rng.uniform(wall.depth[0] + 0.2, wall.depth[-1] - 0.2, count).tolist():
        heading = rng.choice([-1, 1]) * rng.uniform(0.4, np.pi - 0.4)
        trunk = draw(rng.uniform(0, girth) + 1j * depth, heading, rng.uniform(0.18, 0.45) * girth)
        for _ in range(rng.integers(3)):
            draw(
                rng.choice(trunk), heading + rng.choice([-1, 1]) * rng.uniform(0.5, 1.1), rng.uniform(0.1, 0.22) * girth
            )


def add_enlarged_fractures(wall: Wall, count: int) -> None:
    """Whole planes that water has dissolved: narrow in places, and up to half the hole's diameter wide in others."""
    rng, grid = wall.rng, wall.grid
    for depth in _spread_out(wall, count):
        dip, azimuth = wall.fracture_attitude(depth, rng.uniform(0, 360))
        dip = min(dip, 68.0)
        trace = wall.trace_of(depth, dip, azimuth)
        rows, distance = wall.across(trace, trace, reach=0.3)
        usual = min(grid.radius, 0.11) * rng.uniform(0.15, 0.5)
        width = np.clip(
            usual * np.exp(0.6 * wiggle(rng, grid.columns, grid.columns / 16)), grid.pixel, min(grid.radius, 0.12)
        )
        inside = np.abs(distance) < width / 2 * (1 + 0.12 * wall.noise(grid.sized(0.006))[rows])
        _hollow(wall, rows, inside, Label.FRACTURE)
        wall.fracture_porosity[rows] += inside.mean(axis=1)
        wall.planes.append(TruePlane(depth, OPEN_FRACTURE, dip, azimuth, 1000 * float(width.mean())))


def add_caverns(wall: Wall, count: int) -> None:
    """Ragged cavities up to two thirds of the way round the hole; every third is a spongy zone instead."""
    rng, grid = wall.rng, wall.grid
    for number, depth in enumerate(_spread_out(wall, count)):
        height, width = grid.sized(rng.uniform(0.05, 0.15)), rng.uniform(0.5, 2.1)  # half of each; metres, radians
        below, aside = (wall.level - depth) / height, ((grid.theta - rng.uniform(0, TAU)) % TAU - np.pi) / width
        if number % 3 == 2:
            inside = wall.noise(max(grid.sized(0.005), grid.pixel)) > 0.4 + below**8
        else:
            inside = np.hypot(below, aside) < 1 + 0.13 * wall.noise(grid.sized(0.012))
        _hollow(wall, slice(None), inside, Label.VUG)


def add_stylolites(wall: Wall, count: int) -> None:
    """Seams with teeth a centimetre or two high."""
    rng, grid = wall.rng, wall.grid
    theta = np.arange(0, TAU, _LINE_STEP / 4 / grid.radius)
    for depth in rng.uniform(wall.depth[0] + 0.1, wall.depth[-1] - 0.1, count).tolist():
        plane = np.interp(theta, grid.theta, wall.trace_of(depth, *wall.bedding_at(depth)), period=TAU)
        teeth = rng.uniform(0.002, 0.006) * (wiggle(rng, len(theta), 12) + 0.6 * wiggle(rng, len(theta), 100))
        rows, distance = _near_line(wall, theta * grid.radius, plane + grid.sized(1) * teeth)
        wall.conductivity[rows] *= 1 + rng.uniform(0.01, 0.03) * wall.spread(distance)
        wall.planes.append(TruePlane(depth, BED, *wall.bedding_at(depth)))


def add_nodules(wall: Wall, count: int) -> None:
    """Layers of resistive nodules, with plain matrix between them."""
    for depth in _spread_out(wall, count):
        edge = ((wall.level - depth) / wall.grid.sized(wall.rng.uniform(0.08, 0.18))) ** 8
        wall.conductivity[wall.noise(wall.grid.sized(0.012)) > edge - wall.rng.uniform(0, 0.6)] *= 0.12


def add_cross_beds(wall: Wall, count: int) -> None:
    """Sets of laminae steeper than the beds, some with conductive drapes, cut off above and below."""
    rng = wall.rng
    for depth in _spread_out(wall, count):
        dip, azimuth = wall.bedding_at(depth)
        lean = wall.trace_of(0, dip, azimuth) + wall.trace_of(0, rng.uniform(20, 32), rng.uniform(0, 360))
        along = np.arange(-1, 1, 0.0005)
        layers = 0.15 * wiggle(rng, len(along), 7)
        for drape in rng.uniform(-0.3, 0.3, 14):
            layers += rng.uniform(0.4, 1.1) * wall.spread(along - drape) / wall.spread(np.zeros(1))
        inside = np.abs(wall.level - depth) < rng.uniform(0.1, 0.22)
        wall.conductivity[inside] *= np.exp(np.interp((wall.depth[:, None] - depth - lean)[inside], along, layers))


def add_seams_along_hole(wall: Wall) -> None:
    """Thin conductive beds, which a level hole follows for metres."""
    for level in wall.rng.uniform(wall.level.min(), wall.level.max(), 9):
        wall.conductivity *= 1 + wall.rng.uniform(0.8, 2) * np.exp(-0.5 * ((wall.level - level) / 0.002) ** 2)


def add_drilling_marks(wall: Wall) -> None:
    """En-echelon induced fractures in the top third, wandering ones in the middle, and a spiral groove below."""
    rng, grid = wall.rng, wall.grid
    girth, third, stress = TAU * grid.radius, np.ptp(wall.depth) / 3, rng.uniform(0, TAU * grid.radius)
    along, tilt = np.arange(-0.05, 0.05, _LINE_STEP / girth) * girth, rng.uniform(0.7, 1.1)
    for depth in np.arange(0.1, 0.9, rng.uniform(0.05, 0.1) / third) * third + wall.depth[0]:
        for side in (1, -1):
            aside = stress + side * (girth / 4 + along * np.cos(tilt)) + rng.normal(0, 0.008 * girth)
            _open_crack(wall, *_near_line(wall, aside, depth + along * np.sin(tilt)), Label.ARTEFACT)
    depth = wall.depth[0] + np.arange(1.1 * third, 1.9 * third, _LINE_STEP)
    for side in (1, -1):
        aside = stress + side * girth / 4 + 0.02 * girth * wiggle(rng, len(depth), 70)
        _open_crack(wall, *_near_line(wall, aside, depth), Label.ARTEFACT)
    pitch, rows = rng.uniform(0.15, 0.3), slice(len(wall.depth) * 7 // 10, len(wall.depth) * 19 // 20)
    distance = ((wall.depth[rows, None] / pitch - grid.theta / TAU) % 1 - 0.5) * pitch
    wall.conductivity[rows] *= 1 + 3 * np.exp(-0.5 * (distance / 0.009) ** 2)
    wall.labels[rows][np.abs(distance) < 0.01] = Label.ARTEFACT
