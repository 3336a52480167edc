"""Rock with no pores: beds, laminae and texture, and the dark things that only look like pores."""

import math

import cv2
import numpy as np

from training.canvas import TAU, UNSURE, Canvas, RandomSource, blur, ramp


def lay_rock(wall: Canvas) -> None:
    random = wall.random
    if random.chance(0.75 if wall.is_plain else 0.88):
        _lay_beds(wall)
    _add_texture(wall)
    for probability, add in (
        (0.33 if wall.is_plain else 0.14, _add_nodular_layer),
        (0.15, _add_clasts),
        (0.11 * (not wall.is_plain), _add_conglomerate),
        (0.15 * (wall.bedding is not None), _add_stylolites),
    ):
        if random.chance(probability):
            add(wall)
    if not wall.is_plain:
        for probability, add in ((0.3, _add_stains), (0.06, _add_smears), (0.5, _add_specks), (0.2, _add_lenses)):
            if random.chance(probability):
                add(wall)


def _lay_beds(wall: Canvas) -> None:
    """Level layers, then tilted; some as a cross-bed set, and some so steep that they run along the hole."""
    random, flat = wall.random, _layers(wall)
    dip = math.radians(random.between(0, 18) if random.chance(0.62) else random.between(0, 62))
    wall.bedding = dip, random.between(0, TAU)
    level, along = wall.y - wall.sinusoid(*wall.bedding), wall.x + 0 * wall.y
    if random.chance(0.1 if wall.is_plain else 0.04):
        wall.bedding = math.radians(87), wall.bedding[1]
        climb = random.size(0.01, 0.3) * wall.y + random.between(0, wall.rows)
        level, along = climb - wall.radius * np.cos(wall.theta - wall.bedding[1]), along + wall.y / 3
    elif not wall.is_plain:
        level += random.size(0.2, 3) * wall.noise(random.size(15, 80), random.size(25, 120))

    def tilted(layers: np.ndarray, level: np.ndarray) -> np.ndarray:
        return cv2.remap(layers, along, level.astype(np.float32), cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)

    wall.level, wall.rock = level.astype(np.float32), tilted(flat, level)
    for _ in range(random.count(1, 2) if random.chance(0.28 if wall.is_plain else 0.14) else 0):
        foresets = level - wall.sinusoid(math.radians(random.between(12, 36)), random.between(0, TAU))
        laminae = random.size(0.08, 0.4) * random.wiggle(wall.rows, random.size(1.5, 5)) + _seams(
            wall, random.count(4, 50)
        )
        inside = wall.layer(40, 200)
        wall.rock += inside * tilted(laminae[:, None] + 0 * wall.x, foresets)


def _seams(wall: Canvas, count: int) -> np.ndarray:
    """By row, thin dark layers."""
    random, total = wall.random, np.zeros(wall.rows, np.float32)
    darkest, widest = random.size(0.4, 2.5), random.size(0.7, 1.3 if count > 8 else 4)
    for _ in range(count):
        across = (wall.y[:, 0] - random.between(0, wall.rows)) / random.between(0.5, widest)
        total += darkest * random.between(0.4, 1) * np.exp(-0.5 * np.minimum(across**2, 50))
    return total


def _layers(wall: Canvas) -> np.ndarray:
    random, rows = wall.random, wall.rows
    beds = random.count(1, 6 if wall.is_plain else 30)
    bed = np.searchsorted(np.sort(random.rng.uniform(0, rows, beds)), np.arange(rows))
    levels = (random.between(0.4, 1.2) if wall.is_plain else random.size(0.15, 1.1)) * random.rng.normal(size=beds + 1)
    profile = levels.astype(np.float32)[bed, None]
    strength = random.rng.uniform(0.15, 1, beds + 1).astype(np.float32)[bed, None]
    if wall.is_plain:
        profile += random.between(0, 0.15) * strength * random.wiggle(rows, random.size(2, 6))[:, None]
        if random.chance(0.35):  # a thin shale
            profile += random.between(0.8, 2.5) * (np.abs(wall.y - random.between(0, rows)) < random.size(5, 40))
        return profile + _seams(wall, random.count(1, 12 if random.chance(0.3) else 4) - 1)[:, None] + 0 * wall.x

    profile = cv2.GaussianBlur(profile, (1, 0), 0.1, sigmaY=random.size(0.3, 5))
    profile += random.size(0.05, 0.6) * random.wiggle(rows, random.size(8, 40))[:, None]
    laminae = sum(random.size(0.03, 0.6) * random.wiggle(rows, random.size(*sizes)) for sizes in ((0.8, 2.5), (2.5, 8)))
    if random.chance(0.1):  # a rhythm, of the rock or of the cable
        laminae += random.size(0.2, 1) * np.sin(
            np.cumsum(1 + 0.15 * random.wiggle(rows, 10)) * TAU / random.size(4, 14)
        )
    thin = _seams(wall, random.count(1, 14) - 1) - _seams(wall, random.count(1, 14) - 1)
    fading = 1 + random.size(0.05, 0.7) * wall.noise(random.size(2, 12), random.size(12, 100))
    flat = profile + (strength * np.reshape(laminae, (-1, 1)) + thin[:, None]) * fading
    for _ in range(random.count(1, 2)):  # laminae that do not go far round
        flat += random.size(0.02, 0.4) * strength * wall.noise(random.size(1.2, 5), random.size(8, 70))
    for _ in range(random.count(1, 3) if random.chance(0.3) else 0):
        flat += _ash_bed(wall)
    return flat.astype(np.float32)


def _ash_bed(wall: Canvas) -> np.ndarray:
    """Thin and black, often with a bright halo. It swells, and pinches out here and there."""
    random = wall.random
    half = random.size(0.8, 5) * (1 + random.size(0.15, 1.3) * random.wiggle(wall.columns, random.size(12, 50)))
    across = np.abs(wall.y - random.between(0, wall.rows) - random.size(0.1, 1) * random.wiggle(wall.columns, 15))
    halo = random.between(0, 3) * random.chance(0.5) * np.exp(-across / random.size(4, 14))
    edge = random.size(1.5, 7) if random.chance(0.45) else 1
    return ramp((half - across) / edge) * (random.between(0.8, 3.5) + halo) - halo


def _add_texture(wall: Canvas) -> None:
    random = wall.random
    if wall.is_plain:
        sizes = (random.size(1.5, 3), random.size(4, 8), random.size(12, 40))
        wall.rock += (
            random.size(0.03, 0.17) * random.chance(0.85) * sum(wall.noise(size * wall.grain) for size in sizes)
        )
        return
    rough = random.size(0.03, 0.45)
    texture = sum(rough * random.size(0.25, 1) * wall.noise(size * random.size(0.7, 1.4)) for size in (1.8, 4, 10, 35))
    if random.chance(0.3):  # streaks down the hole, as an acoustic tool or a camera smears them
        texture += random.size(0.5, 1.5) * rough * wall.noise(random.size(6, 40), random.size(1.5, 6))
    if random.chance(0.15):  # short dark dashes, down the hole or along it
        long, short = random.size(10, 35), random.size(2, 5)
        dashes = wall.noise(long, short) if random.chance(0.6) else wall.noise(short / 1.5, long)
        texture += random.size(0.4, 1.5) * np.maximum(dashes - random.between(0.3, 1.3), 0)
    wall.rock += texture * np.exp(random.between(0, 0.5) * wall.noise(40, 150))


def add_mottling(wall: Canvas) -> None:
    """Smooth blotches of one size. The dark ones may line up by chance, and are still no crack."""
    random = wall.random
    mottling = blur(random.rng.standard_normal(wall.shape, np.float32), random.size(1.2, 4), random.size(1.5, 4.5))
    wall.rock += random.size(0.15, 0.5) * mottling / mottling.std()


def _add_nodular_layer(wall: Canvas) -> None:
    """Light nodules that may fill most of a layer. The dark between them is matrix."""
    random, size = wall.random, wall.random.size(7, 36) * wall.grain
    field = wall.noise(size / wall.aspect, size * random.size(1, 2.2)) + 0.2 * wall.noise(size / 3)
    field += random.between(-0.6, 0.8) - 4 * (1 - wall.layer(35, 190, random.size(1, 20)))
    wall.rock -= random.between(0.9, 2.6) * ramp(field * random.size(3, 40))


def _add_clasts(wall: Canvas) -> None:
    random, ink = wall.random, wall.blank()
    largest, middle, spread = random.size(5, 48), random.between(0, wall.rows), random.size(20, 300)
    for _ in range(random.count(2, int(900 / largest))):
        place = random.between(0, wall.columns), middle + spread * random.between(-1, 1)
        wall.blob(
            ink,
            *place,
            random.size(1.5, largest),
            random.size(1, 2.5),
            random.between(-0.6, 0.6),
            random.between(90, 255),
        )
    clasts = blur(ink.astype(np.float32) / 255, random.size(0.4, 1.6))
    if random.chance(0.5):  # with nothing inside them
        wall.rock += (np.median(wall.rock[::8, ::8]) - wall.rock) * np.minimum(3 * clasts, 1)
    wall.rock -= random.between(1, 3.5) * (clasts - random.between(0, 0.8) * blur(clasts, random.size(2, 7)))
    if not wall.is_plain and random.chance(0.4):  # clay is pressed round them
        drape = np.minimum(3 * blur(clasts, random.size(1.2, 4)), 1) * (1 - np.minimum(3 * clasts, 1))
        wall.rock += random.between(0.5, 2) * drape * ramp(wall.noise(random.size(10, 40)) + random.between(0, 1))


def _add_conglomerate(wall: Canvas) -> None:
    """Light pebbles and cobbles that touch. The matrix between them, and the shadow of each, is dark and no crack."""
    random, ink = wall.random, wall.blank()
    rim, lean = random.size(0.7, 4), random.between(0, 1) * np.exp(1j * random.between(0, TAU))
    palest, angular = random.between(60, 220), random.size(0.04, 0.2)
    for x, y, radius in _packed_circles(wall, random.size(14, 75)):
        outline = _pebble(random, radius, angular)
        shadow = outline * (1 + rim * random.size(0.4, 1.6) / np.abs(outline)) + rim * lean
        for shape, value in ((shadow, 1), (outline, random.between(palest, 255))):
            wall.polygon(ink, x + shape.real, y + shape.imag / wall.aspect, value)
    clasts = blur(ink.astype(np.float32) / 255, random.size(0.4, 2))
    inside, usual = np.minimum(4 * clasts, 1), np.median(wall.rock[::8, ::8])
    grit = random.size(0.08, 0.6) * wall.noise(random.size(2.5, 9))
    halo = blur(clasts, random.size(2, 9), random.size(1, 6))  # current that a clast turns aside crowds round it
    shade = (
        random.between(0, 1.6) * blur((ink == 1).astype(np.float32), random.size(0.5, 2)) + random.size(0.1, 2) * halo
    )
    between = wall.rock + grit + shade * np.exp(random.between(0, 0.5) * wall.noise(random.size(12, 50)))
    within = usual + random.between(0, 0.8) * (wall.rock - usual) - random.between(0.8, 3) * clasts
    within += random.size(0.03, 0.4) * wall.noise(random.size(3, 30))
    wall.rock = (between + inside * (within - between)).astype(np.float32)


def _packed_circles(wall: Canvas, largest: float) -> list[list[float]]:
    """The column, row and radius of circles that overlap little, the largest first; in a bed, or all over."""
    random, count = wall.random, wall.random.count(40, 260)
    middle, half = random.between(0, wall.rows), random.size(60, 600)
    top, bottom = max(middle - half, -20), min(middle + half, wall.rows + 20)
    radii = largest * np.sort(random.size(0.12, 0.6) ** np.sqrt(random.rng.random(count)))[::-1]
    x, y = random.rng.uniform(0, wall.columns, count), random.rng.uniform(top, bottom, count)
    aside = (x[:, None] - x + wall.columns / 2) % wall.columns - wall.columns / 2
    clash = np.hypot(aside, (y[:, None] - y) * wall.aspect) < random.between(0.65, 1) * (radii[:, None] + radii)
    placed = np.zeros(count, bool)
    for circle in range(count):
        placed[circle] = not (clash[circle] & placed).any()
    return np.c_[x, y, radii][placed].tolist()


def _pebble(random: RandomSource, radius: float, angular: float) -> np.ndarray:
    """A rounded outline, as complex numbers."""
    turn, flat = np.linspace(0, TAU, 28, endpoint=False), random.size(1, 1.5)
    lobes = np.arange(2, 6)[:, None]
    bulges = (
        random.rng.uniform(0, 2 * angular, (4, 1)) / lobes * np.cos(lobes * turn + random.rng.uniform(0, TAU, (4, 1)))
    )
    oval = np.cos(turn) * flat + 1j * np.sin(turn) / flat
    return radius * (1 + bulges.sum(axis=0)) * oval * np.exp(1j * random.rng.normal(0, 0.6))


def _add_stylolites(wall: Canvas) -> None:
    random, paths = wall.random, []
    assert wall.bedding
    for _ in range(random.count(1, 3)):
        teeth = random.size(0.5, 3.5) * (
            random.wiggle(wall.columns, random.size(1.5, 5)) + random.wiggle(wall.columns, 20)
        )
        paths.append((wall.x, random.between(0, wall.rows) + wall.sinusoid(*wall.bedding) + teeth))
    wall.rock += random.between(0.7, 2.4) * ramp(random.size(0.6, 2) - wall.lines(paths))


def _add_stains(wall: Canvas) -> None:
    """Dark patches with no edge."""
    random = wall.random
    field = wall.noise(random.size(14, 60), random.size(14, 60)) - random.between(0.5, 1.8)
    wall.rock += random.sign() * random.size(0.3, 1.8) * np.maximum(field, 0)


def _add_smears(wall: Canvas) -> None:
    """Dark dashes one below another, where something dragged along the wall."""
    random, ink = wall.random, wall.blank()
    for _ in range(random.count(1, 5)):
        x, y = random.between(0, wall.columns), random.between(0, wall.rows)
        for _ in range(random.count(1, 5)):
            place = x + random.between(-4, 4), y + random.between(-50, 50)
            wall.blob(ink, *place, random.size(3, 8), random.size(4, 14), TAU / 4, random.between(120, 255))
    wall.rock += random.between(1, 3) / 255 * blur(ink.astype(np.float32), 2, 0.5)


def _add_specks(wall: Canvas) -> None:
    """Grains of pyrite or of calcite, too small to be vugs."""
    random = wall.random
    for sign in (1, -1):
        ink, flat, largest = wall.blank(), random.size(1, 4), random.between(1.4, 2.6) * min(wall.grain, 1.1)
        for _ in range(random.count(3, 80)):
            place = random.between(0, wall.columns), random.between(0, wall.rows)
            wall.blob(ink, *place, random.size(0.6, largest), flat, 0, random.between(80, 255))
        wall.rock += sign * random.between(0.6, 2.5) / 255 * ink.astype(np.float32)


def _add_lenses(wall: Canvas) -> None:
    """Flat conductive nodules. They draw the current from the rock round them, which then looks bright."""
    random, ink, is_haloed = wall.random, wall.blank(), wall.random.chance(0.8)
    for _ in range(random.count(1, 6)):
        x, y, radius = random.between(0, wall.columns), random.between(0, wall.rows), random.size(2.5, 18)
        wall.blob(ink, x, y, radius, random.size(3, 12) / wall.aspect**0.5, random.between(-0.1, 0.1), 1)
    lenses = ink.astype(np.float32)
    halo = np.minimum(4 * blur(lenses, random.size(2.5, 8), random.size(3, 10)), 1) * (1 - lenses)
    wall.rock += random.between(1.5, 3.5) * lenses - is_haloed * random.between(1, 3) * halo
    if not is_haloed:  # it may as well be a flat vug
        wall.classes[ink > 0] = UNSURE
