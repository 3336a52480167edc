"""Rock with no pores: beds, laminae and texture, and the dark things that only look like pores."""

import math

import cv2
import numpy as np

from training.canvas import TAU, UNSURE, Canvas, blur, ramp


def lay_rock(wall: Canvas) -> None:
    dice = wall.dice
    if dice.chance(0.75 if wall.is_plain else 0.88):
        _lay_beds(wall)
    _add_texture(wall)
    for probability, add in (
        (0.33 if wall.is_plain else 0.14, _add_nodular_layer),
        (0.18, _add_clasts),
        (0.15 * (wall.bedding is not None), _add_stylolites),
    ):
        if dice.chance(probability):
            add(wall)
    if not wall.is_plain:
        for probability, add in ((0.3, _add_stains), (0.06, _add_smears), (0.5, _add_specks), (0.2, _add_lenses)):
            if dice.chance(probability):
                add(wall)


def _lay_beds(wall: Canvas) -> None:
    """Level layers, then tilted; some as a cross-bed set, and some so steep that they run along the hole."""
    dice, flat = wall.dice, _layers(wall)
    dip = math.radians(dice.between(0, 18) if dice.chance(0.62) else dice.between(0, 62))
    wall.bedding = dip, dice.between(0, TAU)
    level, along = wall.y - wall.sinusoid(*wall.bedding), wall.x + 0 * wall.y
    if dice.chance(0.1 if wall.is_plain else 0.04):
        wall.bedding = math.radians(87), wall.bedding[1]
        climb = dice.size(0.01, 0.3) * wall.y + dice.between(0, wall.rows)
        level, along = climb - wall.radius * np.cos(wall.theta - wall.bedding[1]), along + wall.y / 3
    elif not wall.is_plain:
        level += dice.size(0.2, 3) * wall.noise(dice.size(15, 80), dice.size(25, 120))

    def tilted(layers: np.ndarray, level: np.ndarray) -> np.ndarray:
        return cv2.remap(layers, along, level.astype(np.float32), cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)

    wall.level, wall.rock = level.astype(np.float32), tilted(flat, level)
    for _ in range(dice.count(1, 2) if dice.chance(0.28 if wall.is_plain else 0.14) else 0):
        foresets = level - wall.sinusoid(math.radians(dice.between(12, 36)), dice.between(0, TAU))
        laminae = dice.size(0.08, 0.4) * dice.wiggle(wall.rows, dice.size(1.5, 5)) + _seams(wall, dice.count(4, 50))
        inside = wall.layer(40, 200)
        wall.rock += inside * tilted(laminae[:, None] + 0 * wall.x, foresets)


def _seams(wall: Canvas, count: int) -> np.ndarray:
    """By row, thin dark layers."""
    dice, total = wall.dice, np.zeros(wall.rows, np.float32)
    darkest, widest = dice.size(0.4, 2.5), dice.size(0.7, 1.3 if count > 8 else 4)
    for _ in range(count):
        across = (wall.y[:, 0] - dice.between(0, wall.rows)) / dice.between(0.5, widest)
        total += darkest * dice.between(0.4, 1) * np.exp(-0.5 * np.minimum(across**2, 50))
    return total


def _layers(wall: Canvas) -> np.ndarray:
    dice, rows = wall.dice, wall.rows
    beds = dice.count(1, 6 if wall.is_plain else 30)
    bed = np.searchsorted(np.sort(dice.rng.uniform(0, rows, beds)), np.arange(rows))
    levels = (dice.between(0.4, 1.2) if wall.is_plain else dice.size(0.15, 1.1)) * dice.rng.normal(size=beds + 1)
    profile = levels.astype(np.float32)[bed, None]
    strength = dice.rng.uniform(0.15, 1, beds + 1).astype(np.float32)[bed, None]
    if wall.is_plain:
        profile += dice.between(0, 0.15) * strength * dice.wiggle(rows, dice.size(2, 6))[:, None]
        if dice.chance(0.35):  # a thin shale
            profile += dice.between(0.8, 2.5) * (np.abs(wall.y - dice.between(0, rows)) < dice.size(5, 40))
        return profile + _seams(wall, dice.count(1, 12 if dice.chance(0.3) else 4) - 1)[:, None] + 0 * wall.x

    profile = cv2.GaussianBlur(profile, (1, 0), 0.1, sigmaY=dice.size(0.3, 5))
    profile += dice.size(0.05, 0.6) * dice.wiggle(rows, dice.size(8, 40))[:, None]
    laminae = sum(dice.size(0.03, 0.6) * dice.wiggle(rows, dice.size(*sizes)) for sizes in ((0.8, 2.5), (2.5, 8)))
    if dice.chance(0.1):  # a rhythm, of the rock or of the cable
        laminae += dice.size(0.2, 1) * np.sin(np.cumsum(1 + 0.15 * dice.wiggle(rows, 10)) * TAU / dice.size(4, 14))
    thin = _seams(wall, dice.count(1, 14) - 1) - _seams(wall, dice.count(1, 14) - 1)
    fading = 1 + dice.size(0.05, 0.7) * wall.noise(dice.size(2, 12), dice.size(12, 100))
    flat = profile + (strength * np.reshape(laminae, (-1, 1)) + thin[:, None]) * fading
    for _ in range(dice.count(1, 2)):  # laminae that do not go far round
        flat += dice.size(0.02, 0.4) * strength * wall.noise(dice.size(1.2, 5), dice.size(8, 70))
    for _ in range(dice.count(1, 3) if dice.chance(0.22) else 0):
        flat += _ash_bed(wall)
    return flat.astype(np.float32)


def _ash_bed(wall: Canvas) -> np.ndarray:
    """Thin and black, often with a bright halo. It swells, and pinches out here and there."""
    dice = wall.dice
    half = dice.size(0.8, 5) * (1 + dice.size(0.15, 1.3) * dice.wiggle(wall.columns, dice.size(12, 50)))
    across = np.abs(wall.y - dice.between(0, wall.rows) - dice.size(0.1, 1) * dice.wiggle(wall.columns, 15))
    halo = dice.between(0, 3) * dice.chance(0.6) * np.exp(-across / dice.size(4, 14))
    return ramp(half - across) * (dice.between(1.2, 3.5) + halo) - halo


def _add_texture(wall: Canvas) -> None:
    dice = wall.dice
    if wall.is_plain:
        sizes = (dice.size(1.5, 3), dice.size(4, 8), dice.size(12, 40))
        wall.rock += dice.size(0.03, 0.17) * dice.chance(0.85) * sum(wall.noise(size * wall.grain) for size in sizes)
        return
    rough = dice.size(0.03, 0.45)
    texture = sum(rough * dice.size(0.25, 1) * wall.noise(size * dice.size(0.7, 1.4)) for size in (1.8, 4, 10, 35))
    if dice.chance(0.3):  # streaks down the hole, as an acoustic tool or a camera smears them
        texture += dice.size(0.5, 1.5) * rough * wall.noise(dice.size(6, 40), dice.size(1.5, 6))
    if dice.chance(0.15):  # short dark dashes, down the hole or along it
        long, short = dice.size(10, 35), dice.size(2, 5)
        dashes = wall.noise(long, short) if dice.chance(0.6) else wall.noise(short / 1.5, long)
        texture += dice.size(0.4, 1.5) * np.maximum(dashes - dice.between(0.3, 1.3), 0)
    wall.rock += texture * np.exp(dice.between(0, 0.5) * wall.noise(40, 150))


def _add_nodular_layer(wall: Canvas) -> None:
    """Light nodules that may fill most of a layer. The dark between them is matrix."""
    dice, size = wall.dice, wall.dice.size(7, 36) * wall.grain
    field = wall.noise(size / wall.aspect, size * dice.size(1, 2.2)) + 0.2 * wall.noise(size / 3)
    field += dice.between(-0.6, 0.8) - 4 * (1 - wall.layer(35, 190, dice.size(1, 20)))
    wall.rock -= dice.between(0.9, 2.6) * ramp(field * dice.size(3, 40))


def _add_clasts(wall: Canvas) -> None:
    dice, ink = wall.dice, wall.blank()
    largest, middle, spread = dice.size(5, 48), dice.between(0, wall.rows), dice.size(20, 300)
    for _ in range(dice.count(2, int(900 / largest))):
        place = dice.between(0, wall.columns), middle + spread * dice.between(-1, 1)
        wall.blob(
            ink, *place, dice.size(1.5, largest), dice.size(1, 2.5), dice.between(-0.6, 0.6), dice.between(90, 255)
        )
    clasts = blur(ink.astype(np.float32) / 255, dice.size(0.4, 1.6))
    if dice.chance(0.5):  # with nothing inside them
        wall.rock += (np.median(wall.rock[::8, ::8]) - wall.rock) * np.minimum(3 * clasts, 1)
    wall.rock -= dice.between(1, 3.5) * (clasts - dice.between(0, 0.8) * blur(clasts, dice.size(2, 7)))
    if not wall.is_plain and dice.chance(0.4):  # clay is pressed round them
        drape = np.minimum(3 * blur(clasts, dice.size(1.2, 4)), 1) * (1 - np.minimum(3 * clasts, 1))
        wall.rock += dice.between(0.5, 2) * drape * ramp(wall.noise(dice.size(10, 40)) + dice.between(0, 1))


def _add_stylolites(wall: Canvas) -> None:
    dice, paths = wall.dice, []
    assert wall.bedding
    for _ in range(dice.count(1, 3)):
        teeth = dice.size(0.5, 3.5) * (dice.wiggle(wall.columns, dice.size(1.5, 5)) + dice.wiggle(wall.columns, 20))
        paths.append((wall.x, dice.between(0, wall.rows) + wall.sinusoid(*wall.bedding) + teeth))
    wall.rock += dice.between(0.7, 2.4) * ramp(dice.size(0.6, 2) - wall.lines(paths))


def _add_stains(wall: Canvas) -> None:
    """Dark patches with no edge."""
    dice = wall.dice
    field = wall.noise(dice.size(14, 60), dice.size(14, 60)) - dice.between(0.5, 1.8)
    wall.rock += dice.sign() * dice.size(0.3, 1.8) * np.maximum(field, 0)


def _add_smears(wall: Canvas) -> None:
    """Dark dashes one below another, where something dragged along the wall."""
    dice, ink = wall.dice, wall.blank()
    for _ in range(dice.count(1, 5)):
        x, y = dice.between(0, wall.columns), dice.between(0, wall.rows)
        for _ in range(dice.count(1, 5)):
            place = x + dice.between(-4, 4), y + dice.between(-50, 50)
            wall.blob(ink, *place, dice.size(3, 8), dice.size(4, 14), TAU / 4, dice.between(120, 255))
    wall.rock += dice.between(1, 3) / 255 * blur(ink.astype(np.float32), 2, 0.5)


def _add_specks(wall: Canvas) -> None:
    """Grains of pyrite or of calcite, too small to be vugs."""
    dice = wall.dice
    for sign in (1, -1):
        ink, flat, largest = wall.blank(), dice.size(1, 4), dice.between(1.4, 2.6) * min(wall.grain, 1.1)
        for _ in range(dice.count(3, 80)):
            place = dice.between(0, wall.columns), dice.between(0, wall.rows)
            wall.blob(ink, *place, dice.size(0.6, largest), flat, 0, dice.between(80, 255))
        wall.rock += sign * dice.between(0.6, 2.5) / 255 * ink.astype(np.float32)


def _add_lenses(wall: Canvas) -> None:
    """Flat conductive nodules. They draw the current from the rock round them, which then looks bright."""
    dice, ink, is_haloed = wall.dice, wall.blank(), wall.dice.chance(0.8)
    for _ in range(dice.count(1, 6)):
        x, y, radius = dice.between(0, wall.columns), dice.between(0, wall.rows), dice.size(2.5, 18)
        wall.blob(ink, x, y, radius, dice.size(3, 12) / wall.aspect**0.5, dice.between(-0.1, 0.1), 1)
    lenses = ink.astype(np.float32)
    halo = np.minimum(4 * blur(lenses, dice.size(2.5, 8), dice.size(3, 10)), 1) * (1 - lenses)
    wall.rock += dice.between(1.5, 3.5) * lenses - is_haloed * dice.between(1, 3) * halo
    if not is_haloed:  # it may as well be a flat vug
        wall.names[ink > 0] = UNSURE
