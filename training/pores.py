"""Vugs, and natural fractures both open and healed."""

import math

import numpy as np

from fmi.segmentation.classes import PixelClass
from training.canvas import TAU, UNSURE, Canvas, blur, ramp

_CLEAR_OF_BEDDING = math.radians(22)  # a plane nearer the bedding is a seam
_THINNEST_LABEL = 1.05  # pixels to each side of a trace's middle
_SHORTEST_WIDE_TRACE = 170  # pixels in view; less of a wide fracture cannot be told from a vug


def add_pores(wall: Canvas) -> None:
    """In the order of geology: fractures, then dissolution."""
    busy = 1.0 if wall.random.chance(0.8) else 0.25  # much real rock has next to nothing in it
    for probability, add in (
        (0.22, _add_healed_planes),
        (0.18 * (not wall.is_plain), _add_haloed_plane),
        (0.06, _add_veins),
        (0.45, _add_planes),
        (0.5 * (wall.bedding is None), _add_planes),
        (0.1, _add_steep_planes),
        (0.06 * (not wall.is_plain), _add_swarm),
        (0.22, _add_joints),
        (0.26 if wall.bedding else 0.45, _add_cracks),
        (0.14 if wall.is_plain else 0.26, add_enlarged_plane),
        (0.1 * (not wall.is_plain), _add_rubbly_plane),
        (0.52, _add_vugs),
        (0.16 * (not wall.is_plain), _add_ragged_vugs),
        (0.09 * (not wall.is_plain), _add_clipped_carbonate),
        (0.09, _add_cavern),
        (0.08, _add_sponge),
    ):
        if wall.random.chance(busy * probability):
            add(wall)


def draw_cracks(
    wall: Canvas,
    distance: np.ndarray,
    kind: PixelClass,
    widest: float = 7,
    within: np.ndarray | float = 1,
    thin: float = 0.5,
) -> None:
    """Dark lines at this distance from each pixel, which swell, pinch and fade. A share of all draws are `thin`."""
    random = wall.random
    half = np.float32((random.size(1, 2.5) if random.chance(thin) else random.size(2, widest)) / 2)
    darkness = np.float32(
        random.size(0.08, 0.9) if random.chance(0.5 if half < 1.5 else 0.2) else random.between(0.65, 1)
    )
    if not wall.is_plain:
        half = half * np.exp(random.between(0, 0.45) * wall.noise(random.size(5, 40)))
        darkness = np.clip(darkness * (1 + random.between(0, 0.4) * wall.noise(random.size(4, 40))), 0.05, 1)
    if not wall.is_plain and random.chance(0.25):  # debris lies in it
        darkness = darkness * ramp(2 * (wall.noise(random.size(3, 10)) + random.between(0.3, 1.5)))
    where = (distance < np.maximum(half, _THINNEST_LABEL)) & (np.asarray(within) > 0.5)
    edge = random.size(1.3, 4) if not wall.is_plain and random.chance(0.25) else 1
    wall.open_up(darkness * ramp((half - distance) / edge) * within, kind, where)


def _attitude(wall: Canvas, least: float = 12, most: float = 86) -> tuple[float, float]:
    """A dip and an azimuth that cut the bedding."""
    while True:
        dip, azimuth = math.radians(wall.random.between(least, most)), wall.random.between(0, TAU)
        if wall.bedding is None:
            return dip, azimuth
        bed_dip, turn = wall.bedding[0], azimuth - wall.bedding[1]
        cosine = math.cos(dip) * math.cos(bed_dip) + math.sin(dip) * math.sin(bed_dip) * math.cos(turn)
        if abs(cosine) < math.cos(_CLEAR_OF_BEDDING):
            return dip, azimuth


def _trace(wall: Canvas, dip: float, azimuth: float) -> tuple[np.ndarray, np.ndarray]:
    """The row of a rough plane at each column, and of its sinusoid."""
    random, wave = wall.random, wall.sinusoid(dip, azimuth)
    wave += random.between(0, wall.rows) - 0.8 * wave[random.rng.integers(wall.columns)]
    rough = random.size(0.1, 1.2) * random.wiggle(wall.columns, random.size(3, 12))
    rough += random.size(0.2, 1 if wall.is_plain else 5) * random.wiggle(wall.columns, random.size(15, 50))
    return wave + rough * np.hypot(1, np.gradient(wave)), wave


def _long_trace(wall: Canvas, steepest: float) -> tuple[np.ndarray, np.ndarray]:
    while True:
        trace, wave = _trace(wall, *_attitude(wall, 20, steepest))
        if np.hypot(1, np.gradient(wave))[(trace > 0) & (trace < wall.rows)].sum() > _SHORTEST_WIDE_TRACE:
            return trace, wave


def _paths(wall: Canvas, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """A set of planes, whole or partial."""
    random, (dip, azimuth), paths = wall.random, _attitude(wall), []
    for _ in range(count):
        trace = _trace(wall, min(dip + random.between(-0.05, 0.05), 1.52), azimuth + random.between(-0.15, 0.15))[0]
        share = 1 if random.chance(0.55) else random.between(0.18, 0.9)
        x = random.rng.integers(wall.columns) + np.arange(int(share * wall.columns) + 1)
        paths.append((x.astype(float), trace[x % wall.columns]))
    return paths


def _add_planes(wall: Canvas) -> None:
    random = wall.random
    for _ in range(random.count(1, 3)):
        draw_cracks(wall, wall.lines(_paths(wall, random.count(1, 7) if random.chance(0.3) else 1)), PixelClass.OPEN)


def _add_steep_planes(wall: Canvas) -> None:
    """Nearly along the hole: two limbs that close in slowly, or one alone."""
    random, paths = wall.random, []
    column, rows = random.between(0, wall.columns), np.arange(-10.0, wall.rows + 10)
    for _ in range(random.count(1, 2)):
        amplitude = wall.radius * math.tan(math.radians(random.between(79, 89))) / wall.aspect
        height = random.sign() * (rows - wall.rows / 2) / amplitude + math.cos(random.between(0, TAU / 4))
        for side in (1, -1) if random.chance(0.8) else (random.sign(),):
            rough = random.size(0.1, 0.9) * random.wiggle(len(rows), random.size(3, 12))
            rough += random.size(0.1, 1 if wall.is_plain else 3) * random.wiggle(len(rows), random.size(15, 60))
            x, cuts = column + side * wall.radius * np.arccos(height.clip(-1, 1)) + rough, height < 1 + 1 / amplitude
            paths.append((x[cuts], rows[cuts]))
    draw_cracks(wall, wall.lines(paths), PixelClass.OPEN, 10, wall.stretch(130, 1))


def _add_swarm(wall: Canvas) -> None:
    """Many short cracks of one set, which part and join."""
    random, paths = wall.random, []
    dip, azimuth = _attitude(wall, 25, 72)
    middle, spread, scatter = random.between(0, wall.rows), random.size(30, 160), random.size(0.08, 0.3)
    for _ in range(random.count(8, 36)):
        wave = wall.sinusoid(min(dip + scatter * random.between(-1, 1), 1.4), azimuth + scatter * random.between(-2, 2))
        wave += middle + spread * random.between(-1, 1) + random.size(0.5, 3) * random.wiggle(wall.columns, 25)
        x = random.rng.integers(wall.columns) + np.arange(int(random.size(0.1, 0.5) * wall.columns))
        paths.append((x.astype(float), wave[x % wall.columns]))
    draw_cracks(wall, wall.lines(paths), PixelClass.OPEN, 7, thin=0.25)


def _add_joints(wall: Canvas) -> None:
    """Steep cracks that stop at the top and base of their bed, which is often a light one."""
    random, bed, paths = wall.random, wall.layer(35, 260), []
    lean = random.size(0.06, 0.4)
    for _ in range(random.count(3, 26)):
        heading = TAU / 4 + lean * random.between(-1, 1)
        x, y = wall.wander(random.between(0, wall.columns), 0, heading, wall.rows * wall.aspect, random.size(0.01, 0.1))
        first = 0 if random.chance(0.6) else int(random.between(0, 0.6) * len(x))
        paths.append((x[first:], y[first:]))
    wall.rock += (np.median(wall.rock[::8, ::8]) - wall.rock) * bed * random.between(0, 0.8) * (not wall.is_plain)
    wall.rock -= random.between(-0.3, 1.5) * bed
    draw_cracks(wall, wall.lines(paths), PixelClass.OPEN, 9, bed, thin=0.3)


def _branching(wall: Canvas, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    random, paths = wall.random, []
    usual, scatter = random.between(0.4, TAU / 2 - 0.4), random.size(0.2, 1.5)
    for _ in range(count):
        flattest = 0.35 if wall.bedding else 0
        heading = (
            np.clip(usual + scatter * random.between(-1, 1), flattest, TAU / 2 - flattest)
            + random.chance(0.5) * TAU / 2
        )
        start = random.between(0, wall.columns), random.between(0, wall.rows)
        x, y = wall.wander(*start, heading, random.size(0.1, 0.6) * wall.columns, random.size(0.08, 0.45))
        paths.append((x, y))
        for at in random.rng.integers(len(x), size=random.count(1, 3) - 1):
            turn = heading + random.sign() * random.between(0.4, 1.2)
            paths.append(wall.wander(x[at], y[at], turn, random.size(0.06, 0.25) * wall.columns, 0.3))
    return paths


def _add_cracks(wall: Canvas) -> None:
    random = wall.random
    for _ in range(random.count(1, 3)):
        draw_cracks(wall, wall.lines(_branching(wall, random.count(1, 12))), PixelClass.OPEN, 14, thin=0.4)


def add_enlarged_plane(wall: Canvas) -> None:
    """Centimetres wide. In rough rock it may pinch out, have a soft edge, or be partly filled."""
    random = wall.random
    below = wall.below(*_long_trace(wall, 80))
    distance = np.abs(below)
    swell = np.exp(random.between(0.05, 0.7) * random.wiggle(wall.columns, random.size(15, 60)))
    half = np.minimum(random.size(3, 25) * swell, 36)
    half = half * (1 + random.between(0.03, 0.25) * wall.noise(random.size(4, 12)))
    darkness, edge = 1.0, 1.0
    if not wall.is_plain:
        fill = random.size(0.02, 0.3) * wall.noise(random.size(6, 50))
        darkness, edge = np.clip(random.between(0.6, 1.15) + fill, 0.2, 1), random.size(1, 8)
        if random.chance(0.25):  # a lamp lights one of its faces
            darkness *= 1 - random.between(0.3, 0.7) * ramp(random.sign() * below / np.maximum(2 * half, 1))
        if random.chance(0.25):
            half = half * ramp(np.cos(wall.theta - random.between(0, TAU)) + random.between(0, 1))
        if random.chance(0.35):  # the rock beside it is broken too
            wall.rock += random.size(0.15, 0.7) * wall.noise(random.size(3, 9), random.size(8, 30))
        if random.chance(0.3):  # its lips are worn, so the wall darkens towards it
            lips = np.exp(-np.maximum(distance - half, 0) / random.size(2, 12)) * (half > 1)
            wall.standoff += random.size(0.3, 1.5) * lips * (1 + 0.4 * wall.noise(random.size(10, 50)))
    is_open = half > 1
    wall.open_up(darkness * ramp((half - distance) / edge) * is_open, PixelClass.OPEN, is_open & (distance < half))


def _add_rubbly_plane(wall: Canvas) -> None:
    """A crack choked with light chips. The dark between them is a row of spots, and still no vugs."""
    random = wall.random
    distance = np.abs(wall.below(*_long_trace(wall, 76)))
    half = random.size(1.5, 6) * np.exp(random.between(0.1, 0.6) * random.wiggle(wall.columns, random.size(15, 60)))
    choked = random.between(-1, 0.2) + random.between(0, 1) * random.wiggle(wall.columns, random.size(20, 70))
    chips = ramp(3 * (wall.noise(random.size(5, 14)) + choked))
    rim = ramp((half * random.size(1, 2.5) - distance) / 2)
    wall.rock -= random.between(0, 2.5) * rim * np.maximum(chips, random.between(0, 1))
    wall.open_up(random.between(0.7, 1) * ramp(half - distance) * (1 - chips), PixelClass.OPEN, distance < half)


def _add_healed_planes(wall: Canvas) -> None:
    for _ in range(wall.random.count(1, 2)):
        _heal(wall, wall.lines(_paths(wall, wall.random.count(1, 2))))


def _add_veins(wall: Canvas) -> None:
    _heal(wall, wall.lines(_branching(wall, wall.random.count(1, 6))))


def _heal(wall: Canvas, distance: np.ndarray) -> None:
    half = wall.random.size(0.6, 3)
    wall.rock -= wall.random.size(0.5, 2.5) * ramp(half - distance)
    wall.classes[distance < max(half, _THINNEST_LABEL)] = PixelClass.HEALED


def _add_haloed_plane(wall: Canvas) -> None:
    """An insulating sheet turns the current aside: the wall is bright on one side of it and dark on the other."""
    random, (dip, azimuth) = wall.random, _attitude(wall, wall.random.between(50, 85), 88.5)
    below = wall.below(*_trace(wall, dip, azimuth))
    turn = np.cos(wall.theta - azimuth)
    strength = (
        np.tanh(random.size(1, 8) * turn) if random.chance(0.6) else ramp(random.sign() * turn + random.between(0, 1))
    )
    step = random.sign() * strength * np.tanh(below / random.size(0.5, 1.5))
    decay = np.where(step > 0, np.float32(random.size(2, 20)), np.float32(random.size(10, 45)))
    wall.rock += random.size(0.7, 2.6) * step * np.exp(-np.abs(below) / decay)
    on_it = np.abs(below) < 2
    wall.classes[on_it] = UNSURE
    wall.classes[on_it & (np.abs(strength) > 0.25)] = PixelClass.HEALED


def _hollow(wall: Canvas, share: np.ndarray) -> None:
    """Make vugs of the pixels that have a `share` of the way to mud."""
    inside = share > 0
    if not wall.is_plain and wall.random.chance(0.15):  # a sloping rim
        share = blur(share, wall.random.size(0.6, 1.5))
    wall.open_up(share, PixelClass.VUG, inside)


def _add_vugs(wall: Canvas) -> None:
    """Alone, in clusters, or along beds."""
    random, ink = wall.random, wall.blank()
    usual, scatter = random.size(2.8 if wall.is_plain else 3.5, 8) * wall.grain, random.between(0.2, 0.55)
    count = int(np.clip(random.size(0.008, 0.25) * wall.rows * wall.aspect * wall.columns / (3.5 * usual**2), 2, 450))
    weight = np.ones(wall.shape, np.float32)
    if random.chance(0.25):
        weight = np.exp(1.8 * wall.noise(random.size(20, 70)))
    elif random.chance(0.5):
        weight = sum(wall.layer(5, 200) for _ in range(random.count(1, 3))) + np.float32(0.03)
    if random.chance(0.3):  # water followed the fractures
        weight = weight + random.size(3, 15) * weight.mean() * (wall.classes == PixelClass.OPEN) * (wall.opening < 0.95)
    total = np.cumsum(weight[::2, ::2], dtype=float)
    rows, columns = np.divmod(np.searchsorted(total, random.rng.uniform(0, total[-1], count)), wall.columns // 2)
    palest, flattest, tilt = 255 * min(random.between(0.65, 1.7), 1), random.size(1.1, 2.8), random.size(0.2, 1.5)
    for row, column in zip(2 * rows, 2 * columns, strict=True):
        radius = max(usual * math.exp(scatter * random.rng.normal()), 2 if wall.is_plain else 2.8)
        shape = radius, random.size(1, flattest), tilt * random.between(-1, 1)
        wall.blob(ink, column + random.between(0, 2), row + random.between(0, 2), *shape, random.between(palest, 255))
    _hollow(wall, ink.astype(np.float32) / 255)


def _add_ragged_vugs(wall: Canvas) -> None:
    """In rough rock, with soft rims, and running together along some beds."""
    random, size = wall.random, wall.random.size(9, 24) * wall.grain
    wall.rock += random.between(0.1, 0.45) * wall.noise(random.size(4, 14), random.size(3, 9))
    field = wall.noise(size) + 0.4 * wall.noise(size / 2.5) + random.between(0, 1.4) * wall.layer(15, 60, 8)
    inside = field > random.between(1.2, 2)
    wall.open_up(blur(inside.astype(np.float32), random.size(0.5, 1.8)), PixelClass.VUG, inside)


def _add_clipped_carbonate(wall: Canvas) -> None:
    """Blotchy rock so full of vugs that they join along its beds, in a picture clipped at both ends."""
    random, size = wall.random, wall.random.size(5, 15) * wall.grain**0.5
    field = wall.noise(size / wall.aspect, size * random.size(0.7, 2.2)) + 0.45 * wall.noise(size / 2.2)
    field += random.between(0, 0.6) * wall.noise(size * random.size(0.7, 2), size * random.size(3, 10))
    field += random.between(0, 1.2) * sum(wall.layer(10, 120, 8) for _ in range(2))
    inside = field > np.quantile(field[::4, ::4], 1 - random.size(0.04, 0.3))
    blotches = random.between(0, 0.35) * field + random.size(0.08, 0.4) * wall.noise(
        random.size(4, 16), random.size(3, 7)
    )
    wall.rock += blotches - random.between(0, 2) * wall.layer(30, 200, random.size(2, 15))
    wall.open_up(blur(inside.astype(np.float32), random.size(0.4, 1.5)), PixelClass.VUG, inside)
    wall.is_clipped = random.chance(0.75)


def _add_cavern(wall: Canvas) -> None:
    random = wall.random
    below = (wall.level - random.between(0, wall.rows)) / random.size(10, 65)
    aside = wall.aside_from(random.between(0, wall.columns)) / (random.size(0.05, 0.42) * wall.columns)
    power = random.size(2, 4)
    rim = 1 + random.between(0.1, 0.4) * wall.noise(random.size(6, 22))
    _hollow(wall, (np.abs(below) ** power + np.abs(aside) ** power < rim).astype(np.float32))


def _add_sponge(wall: Canvas) -> None:
    random, size = wall.random, wall.random.size(5, 16) * wall.grain
    field = wall.noise(size / wall.aspect, size * random.size(1, 2.2)) + random.between(0, 0.4) * wall.noise(size / 2.5)
    least = random.between(0.1, 1.1) + 4 * (1 - wall.layer(15, 160, random.size(2, 20)))
    _hollow(wall, (field > least).astype(np.float32))
