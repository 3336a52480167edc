"""Vugs, and natural fractures both open and healed."""

import math

import numpy as np

from fmi.network.names import Name
from training.canvas import TAU, UNSURE, Canvas, blur, ramp

_CLEAR_OF_BEDDING = math.radians(22)  # a plane nearer the bedding is a seam
_THINNEST_LABEL = 1.05  # pixels to each side of a trace's middle


def add_pores(wall: Canvas) -> None:
    """In the order of geology: fractures, then dissolution."""
    for probability, add in (
        (0.22, _add_healed_planes),
        (0.18 * (not wall.is_plain), _add_haloed_plane),
        (0.06, _add_veins),
        (0.45, _add_planes),
        (0.5 * (wall.bedding is None), _add_planes),
        (0.19, _add_joints),
        (0.26 if wall.bedding else 0.45, _add_cracks),
        (0.1 if wall.is_plain else 0.24, _add_enlarged_plane),
        (0.1 * (not wall.is_plain), _add_rubbly_plane),
        (0.6, _add_vugs),
        (0.2 * (not wall.is_plain), _add_ragged_vugs),
        (0.09, _add_cavern),
        (0.08, _add_sponge),
    ):
        if wall.dice.chance(probability):
            add(wall)


def draw_cracks(
    wall: Canvas, distance: np.ndarray, name: Name, widest: float = 7, within: np.ndarray | float = 1, thin: float = 0.5
) -> None:
    """Dark lines at this distance from each pixel, which swell, pinch and fade. A share of all draws are `thin`."""
    dice = wall.dice
    half = np.float32((dice.size(1, 2.5) if dice.chance(thin) else dice.size(2, widest)) / 2)
    darkness = np.float32(dice.size(0.08, 0.9) if dice.chance(0.5 if half < 1.5 else 0.2) else dice.between(0.65, 1))
    if not wall.is_plain:
        half = half * np.exp(dice.between(0, 0.45) * wall.noise(dice.size(5, 40)))
        darkness = np.clip(darkness * (1 + dice.between(0, 0.4) * wall.noise(dice.size(4, 40))), 0.05, 1)
    if not wall.is_plain and dice.chance(0.25):  # debris lies in it
        darkness = darkness * ramp(2 * (wall.noise(dice.size(3, 10)) + dice.between(0.3, 1.5)))
    where = (distance < np.maximum(half, _THINNEST_LABEL)) & (np.asarray(within) > 0.5)
    wall.open_up(darkness * ramp(half - distance) * within, name, where)


def _attitude(wall: Canvas, least: float = 12, most: float = 86) -> tuple[float, float]:
    """A dip and an azimuth that cut the bedding."""
    while True:
        dip, azimuth = math.radians(wall.dice.between(least, most)), wall.dice.between(0, TAU)
        if wall.bedding is None:
            return dip, azimuth
        bed_dip, turn = wall.bedding[0], azimuth - wall.bedding[1]
        cosine = math.cos(dip) * math.cos(bed_dip) + math.sin(dip) * math.sin(bed_dip) * math.cos(turn)
        if abs(cosine) < math.cos(_CLEAR_OF_BEDDING):
            return dip, azimuth


def _trace(wall: Canvas, dip: float, azimuth: float) -> tuple[np.ndarray, np.ndarray]:
    """The row of a rough plane at each column, and of its sinusoid."""
    dice, wave = wall.dice, wall.sinusoid(dip, azimuth)
    wave += dice.between(0, wall.rows) - 0.8 * wave[dice.rng.integers(wall.columns)]
    rough = dice.size(0.1, 1.2) * dice.wiggle(wall.columns, dice.size(3, 12))
    rough += dice.size(0.2, 1 if wall.is_plain else 5) * dice.wiggle(wall.columns, dice.size(15, 50))
    return wave + rough * np.hypot(1, np.gradient(wave)), wave


def _paths(wall: Canvas, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """A set of planes, whole or partial."""
    dice, (dip, azimuth), paths = wall.dice, _attitude(wall), []
    for _ in range(count):
        trace = _trace(wall, min(dip + dice.between(-0.05, 0.05), 1.52), azimuth + dice.between(-0.15, 0.15))[0]
        share = 1 if dice.chance(0.6) else dice.between(0.25, 0.9)
        x = dice.rng.integers(wall.columns) + np.arange(int(share * wall.columns) + 1)
        paths.append((x.astype(float), trace[x % wall.columns]))
    return paths


def _add_planes(wall: Canvas) -> None:
    dice = wall.dice
    for _ in range(dice.count(1, 3)):
        draw_cracks(wall, wall.lines(_paths(wall, dice.count(1, 7) if dice.chance(0.3) else 1)), Name.OPEN)


def _add_joints(wall: Canvas) -> None:
    """Steep cracks that stop at the top and base of their bed, which is often a light one."""
    dice, bed, paths = wall.dice, wall.layer(35, 260), []
    lean = dice.size(0.06, 0.4)
    for _ in range(dice.count(3, 26)):
        heading = TAU / 4 + lean * dice.between(-1, 1)
        x, y = wall.wander(dice.between(0, wall.columns), 0, heading, wall.rows * wall.aspect, dice.size(0.01, 0.1))
        first = 0 if dice.chance(0.6) else int(dice.between(0, 0.6) * len(x))
        paths.append((x[first:], y[first:]))
    wall.rock += (np.median(wall.rock[::8, ::8]) - wall.rock) * bed * dice.between(0, 0.8) * (not wall.is_plain)
    wall.rock -= dice.between(-0.3, 1.5) * bed
    draw_cracks(wall, wall.lines(paths), Name.OPEN, 9, bed, thin=0.3)


def _branching(wall: Canvas, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    dice, paths = wall.dice, []
    usual, scatter = dice.between(0.4, TAU / 2 - 0.4), dice.size(0.2, 1.5)
    for _ in range(count):
        flattest = 0.35 if wall.bedding else 0
        heading = (
            np.clip(usual + scatter * dice.between(-1, 1), flattest, TAU / 2 - flattest) + dice.chance(0.5) * TAU / 2
        )
        start = dice.between(0, wall.columns), dice.between(0, wall.rows)
        x, y = wall.wander(*start, heading, dice.size(0.1, 0.6) * wall.columns, dice.size(0.08, 0.45))
        paths.append((x, y))
        for at in dice.rng.integers(len(x), size=dice.count(1, 3) - 1):
            turn = heading + dice.sign() * dice.between(0.4, 1.2)
            paths.append(wall.wander(x[at], y[at], turn, dice.size(0.06, 0.25) * wall.columns, 0.3))
    return paths


def _add_cracks(wall: Canvas) -> None:
    dice = wall.dice
    for _ in range(dice.count(1, 3)):
        draw_cracks(wall, wall.lines(_branching(wall, dice.count(1, 12))), Name.OPEN, 14, thin=0.4)


def _add_enlarged_plane(wall: Canvas) -> None:
    dice = wall.dice
    below = wall.below(*_trace(wall, *_attitude(wall, 20, 76)))
    distance = np.abs(below)
    swell = np.exp(dice.between(0.05, 0.7) * dice.wiggle(wall.columns, dice.size(15, 60)))
    half = np.minimum(dice.size(3, 18) * swell, 32) * (1 + dice.between(0.03, 0.25) * wall.noise(dice.size(4, 12)))
    darkness = dice.between(0.6, 1) if not wall.is_plain else 1
    if not wall.is_plain and dice.chance(0.25):  # a lamp lights one of its faces
        darkness = darkness * (1 - dice.between(0.3, 0.7) * ramp(dice.sign() * below / np.maximum(2 * half, 1)))
    wall.open_up(
        darkness * ramp((half - distance) / dice.size(1, 1 if wall.is_plain else 5)), Name.OPEN, distance < half
    )


def _add_rubbly_plane(wall: Canvas) -> None:
    """A crack choked with light chips. The dark between them is a row of spots, and still no vugs."""
    dice = wall.dice
    distance = np.abs(wall.below(*_trace(wall, *_attitude(wall, 20, 76))))
    half = dice.size(1.5, 6) * np.exp(dice.between(0.1, 0.6) * dice.wiggle(wall.columns, dice.size(15, 60)))
    choked = dice.between(-1, 0.2) + dice.between(0, 1) * dice.wiggle(wall.columns, dice.size(20, 70))
    chips = ramp(3 * (wall.noise(dice.size(5, 14)) + choked))
    rim = ramp((half * dice.size(1, 2.5) - distance) / 2)
    wall.rock -= dice.between(0, 2.5) * rim * np.maximum(chips, dice.between(0, 1))
    wall.open_up(dice.between(0.7, 1) * ramp(half - distance) * (1 - chips), Name.OPEN, distance < half)


def _add_healed_planes(wall: Canvas) -> None:
    for _ in range(wall.dice.count(1, 2)):
        _heal(wall, wall.lines(_paths(wall, wall.dice.count(1, 2))))


def _add_veins(wall: Canvas) -> None:
    _heal(wall, wall.lines(_branching(wall, wall.dice.count(1, 6))))


def _heal(wall: Canvas, distance: np.ndarray) -> None:
    half = wall.dice.size(0.6, 3)
    wall.rock -= wall.dice.size(0.5, 2.5) * ramp(half - distance)
    wall.names[distance < max(half, _THINNEST_LABEL)] = Name.HEALED


def _add_haloed_plane(wall: Canvas) -> None:
    """An insulating sheet turns the current aside: the wall is bright on one side of it and dark on the other."""
    dice, (dip, azimuth) = wall.dice, _attitude(wall, wall.dice.between(50, 84), 88)
    below = wall.below(*_trace(wall, dip, azimuth))
    turn = np.cos(wall.theta - azimuth)
    strength = np.tanh(dice.size(1, 8) * turn) if dice.chance(0.6) else ramp(dice.sign() * turn + dice.between(0, 1))
    step = dice.sign() * strength * np.tanh(below / dice.size(0.5, 1.5))
    reach = np.where(step > 0, np.float32(dice.size(2, 20)), np.float32(dice.size(10, 45)))
    wall.rock += dice.size(0.7, 2.6) * step * np.exp(-np.abs(below) / reach)
    on_it = np.abs(below) < 2
    wall.names[on_it] = UNSURE
    wall.names[on_it & (np.abs(strength) > 0.25)] = Name.HEALED


def _hollow(wall: Canvas, share: np.ndarray) -> None:
    """Make vugs of the pixels that have a `share` of the way to mud."""
    inside = share > 0
    if not wall.is_plain and wall.dice.chance(0.15):  # a sloping rim
        share = blur(share, wall.dice.size(0.6, 1.5))
    wall.open_up(share, Name.VUG, inside)


def _add_vugs(wall: Canvas) -> None:
    """Alone, in clusters, or along beds."""
    dice, ink = wall.dice, wall.blank()
    usual, scatter = dice.size(2.8 if wall.is_plain else 3.5, 8) * wall.grain, dice.between(0.2, 0.55)
    count = int(np.clip(dice.size(0.008, 0.25) * wall.rows * wall.aspect * wall.columns / (3.5 * usual**2), 2, 450))
    weight = np.ones(wall.shape, np.float32)
    if dice.chance(0.25):
        weight = np.exp(1.8 * wall.noise(dice.size(20, 70)))
    elif dice.chance(0.5):
        weight = sum(wall.layer(5, 200) for _ in range(dice.count(1, 3))) + np.float32(0.03)
    if dice.chance(0.3):  # water followed the fractures
        weight = weight + dice.size(3, 15) * weight.mean() * (wall.names == Name.OPEN) * (wall.opening < 0.95)
    total = np.cumsum(weight[::2, ::2], dtype=float)
    rows, columns = np.divmod(np.searchsorted(total, dice.rng.uniform(0, total[-1], count)), wall.columns // 2)
    palest, flattest, tilt = 255 * min(dice.between(0.65, 1.7), 1), dice.size(1.1, 2.8), dice.size(0.2, 1.5)
    for row, column in zip(2 * rows, 2 * columns, strict=True):
        radius = max(usual * math.exp(scatter * dice.rng.normal()), 2 if wall.is_plain else 2.8)
        shape = radius, dice.size(1, flattest), tilt * dice.between(-1, 1)
        wall.blob(ink, column + dice.between(0, 2), row + dice.between(0, 2), *shape, dice.between(palest, 255))
    _hollow(wall, ink.astype(np.float32) / 255)


def _add_ragged_vugs(wall: Canvas) -> None:
    """In rough rock, with soft rims, and running together along some beds."""
    dice, size = wall.dice, wall.dice.size(9, 24) * wall.grain
    wall.rock += dice.between(0.1, 0.45) * wall.noise(dice.size(4, 14), dice.size(3, 9))
    field = wall.noise(size) + 0.4 * wall.noise(size / 2.5) + dice.between(0, 1.4) * wall.layer(15, 60, 8)
    inside = field > dice.between(1.2, 2)
    wall.open_up(blur(inside.astype(np.float32), dice.size(0.5, 1.8)), Name.VUG, inside)


def _add_cavern(wall: Canvas) -> None:
    dice = wall.dice
    below = (wall.level - dice.between(0, wall.rows)) / dice.size(10, 65)
    aside = wall.aside_from(dice.between(0, wall.columns)) / (dice.size(0.05, 0.42) * wall.columns)
    power = dice.size(2, 4)
    rim = 1 + dice.between(0.1, 0.4) * wall.noise(dice.size(6, 22))
    _hollow(wall, (np.abs(below) ** power + np.abs(aside) ** power < rim).astype(np.float32))


def _add_sponge(wall: Canvas) -> None:
    dice, size = wall.dice, wall.dice.size(5, 16) * wall.grain
    field = wall.noise(size / wall.aspect, size * dice.size(1, 2.2)) + dice.between(0, 0.4) * wall.noise(size / 2.5)
    least = dice.between(0.1, 1.1) + 4 * (1 - wall.layer(15, 160, dice.size(2, 20)))
    _hollow(wall, (field > least).astype(np.float32))
