"""What drilling and logging do to a wall: breakouts, induced fractures, grooves, and pads that do not touch."""

import numpy as np

from fmi.segmentation.classes import PixelClass
from training.canvas import TAU, UNSURE, Canvas, blur, ramp
from training.pads import Pads
from training.pores import draw_cracks


def add_damage(wall: Canvas, pads: Pads) -> None:
    random = wall.random
    stress = random.between(0, wall.columns)
    if pads.exist and random.chance(0.4):  # the arms of a tool settle into an oval hole
        stress = pads.middle_of(random.rng.integers(pads.count), wall.rows // 2) + random.between(-15, 15)
    has_breakouts = random.chance(0.24)
    if random.chance(0.4 if has_breakouts else 0.14):
        _add_induced(wall, stress + wall.columns / 4)
    for probability, add in ((0.1, _add_groove), (0.06, _add_spiral)):
        if random.chance(probability):
            add(wall)
    if has_breakouts and random.chance(0.15 if wall.is_plain else 0.45):
        _add_shallow_breakouts(wall, stress)
    elif has_breakouts:
        is_blurred = pads.exist and not wall.is_plain and random.chance(0.75)
        (_add_blurred_breakouts if is_blurred else _add_sharp_breakouts)(wall, stress)
    elif random.chance(0.025):
        _add_key_seat(wall)
    if pads.exist and not wall.is_plain:
        if random.chance(0.09) and pads.gaps.any():  # pads that close up are in a hole of their own size
            _add_washout(wall, pads)
        elif random.chance(0.16):
            _lift_a_pad(wall, pads)
        elif pads.are_shaded and not has_breakouts and random.chance(0.45):
            _tilt_two_pads(wall, pads)
        elif not has_breakouts and random.chance(0.09):
            _add_mud_cake(wall, stress)
        if random.chance(0.07):
            _add_mud_blots(wall, pads)


def _add_induced(wall: Canvas, column: float) -> None:
    """A pair on opposite sides: straight, wandering and broken, or en echelon."""
    random, turn = wall.random, wall.random.sign()
    lanes = [
        (column + (side > 0) * wall.columns / 2 + random.between(-0.02, 0.02) * wall.columns, side * turn)
        for side in (1, -1)
    ]
    paths = (_echelon_cracks if random.chance(0.42) else _axial_cracks)(wall, lanes)
    draw_cracks(wall, wall.lines(paths), PixelClass.INDUCED, 7, wall.stretch(130, 1), thin=0.4)


def _echelon_cracks(wall: Canvas, lanes: list[tuple[float, int]]) -> list[tuple[np.ndarray, np.ndarray]]:
    """A ladder of short cracks in each of the `lanes`, which are a column and the way that they lean."""
    random, paths = wall.random, []
    tilt, length, spacing = random.size(0.2, 1.4), random.size(0.08, 0.24) * wall.columns, random.size(10, 50)
    for middle, lean in lanes:
        heading = TAU / 4 + lean * (TAU / 4 - tilt)
        for row in np.arange(-40, wall.rows, spacing):
            own = length * random.between(0.6, 1.3)
            start = middle - own / 2 * np.cos(heading) + random.between(-4, 4), row + spacing * random.between(0, 0.6)
            paths.append(wall.wander(*start, heading, own, random.size(0.02, 0.25)))
    return paths


def _axial_cracks(wall: Canvas, lanes: list[tuple[float, int]]) -> list[tuple[np.ndarray, np.ndarray]]:
    """One crack down each of the `lanes`, or a few abreast. Where it is broken, its pieces lean."""
    random, paths, sway = wall.random, [], wall.random.size(0.5, 10)
    abreast = 2 if random.chance(0.15) else 1
    for middle, lean in lanes * abreast:
        x = sway * random.wiggle(wall.rows, random.size(25, 90)) + random.size(0.1, 1) * random.wiggle(wall.rows, 5)
        x += middle + (abreast > 1) * random.between(-0.045, 0.045) * wall.columns
        breaks = np.sort(random.rng.integers(wall.rows, size=random.count(abreast, 6) - 1))
        for rows in np.split(np.arange(wall.rows), breaks):
            if len(rows) > 8 and (random.chance(0.8) or not len(breaks)):
                slope = lean * random.between(0, min(0.3, 30 / len(rows))) * bool(len(breaks))
                paths.append((x[rows] + slope * (rows - rows.mean()), rows.astype(float)))
    return paths


def _add_groove(wall: Canvas) -> None:
    """One straight line down the hole."""
    random = wall.random
    x = random.between(0, wall.columns) + random.size(0.1, 1) * random.wiggle(wall.rows, random.size(10, 80))
    draw_cracks(wall, np.abs(wall.aside_from(x)), PixelClass.TOOL_MARK, 10, wall.stretch(130, 1), thin=0.25)


def _add_spiral(wall: Canvas) -> None:
    random = wall.random
    pitch, half = random.size(35, 170), random.size(1.2, 7)
    distance = np.abs((wall.y / pitch + random.sign() * wall.theta / TAU + random.between(0, 1)) % 1 - 0.5) * pitch
    within = wall.stretch(220, 1)
    groove = random.between(0.25, 0.9) * np.exp(-0.7 * np.minimum(distance / half, 8) ** 2) * within
    wall.open_up(groove, PixelClass.TOOL_MARK, (distance < half) & (within > 0.5))


def _bands(wall: Canvas, column: float, ragged: float, patchy: float, sides: int = 2) -> np.ndarray:
    """How far each pixel lies within one of two opposite bands, or within one if only one side broke."""
    random = wall.random
    half, both = random.size(0.02, 0.095) * wall.columns, random.wiggle(wall.rows, random.size(12, 70))
    length = np.sqrt(wall.stretch(60, random.size(2, 40))[:, 0])
    depths = []
    for side in range(sides):
        swell = 1 + patchy * (both + 0.5 * random.wiggle(wall.rows, random.size(10, 50)))
        width = half * random.between(0.75, 1.25) * length * np.minimum(swell, 1.6)
        middle = column + (side / 2 + random.between(-0.02, 0.02)) * wall.columns + 2 * random.wiggle(wall.rows, 60)
        depths.append(np.where(width > 2, width, -20)[:, None] - np.abs(wall.aside_from(middle)))
    return np.max(depths, axis=0) + ragged * wall.noise(random.size(1.5, 14), random.size(8, 25))


def _add_sharp_breakouts(wall: Canvas, column: float) -> None:
    """As an acoustic tool shows them: black, ragged, and often in patches."""
    random = wall.random
    depth = _bands(wall, column, random.size(0.4, 4), random.size(0.05, 0.3) if wall.is_plain else random.size(0.25, 2))
    wall.open_up(random.between(0.8, 1) * ramp(depth / random.size(1, 4)), PixelClass.BREAKOUT, depth > 0)


def _add_blurred_breakouts(wall: Canvas, column: float) -> None:
    """As a pad shows them: out of focus, and mostly dark, with a bright lip."""
    random = wall.random
    depth = _bands(wall, column, random.size(0.5, 2.5), random.size(0.08, 0.5), 1 + random.chance(0.88))
    inside = ramp(depth / random.size(2, 9))
    darkness = random.between(0.7, 3) * (
        1 + random.between(0.2, 0.7) * wall.noise(random.size(15, 70), random.size(15, 50))
    )
    darkness *= 1 + random.between(0, 0.6) * np.cos(wall.theta - column / wall.radius)  # one side broke deeper
    wall.standoff += darkness * ramp((depth - 2) / random.size(4, 14))
    wall.standoff -= random.between(0, 1.2) * np.exp(-np.minimum((depth + 2) ** 2 / 14, 30)) * ramp(wall.noise(25, 30))
    if random.chance(0.45):
        wall.standoff += _black_rim(wall, depth)
    np.maximum(wall.defocus, random.between(0.85, 1) * inside, out=wall.defocus)
    wall.classes[depth > 0] = PixelClass.BREAKOUT


def _black_rim(wall: Canvas, depth: np.ndarray) -> np.ndarray:
    """Blotches of mud just inside a breakout's edge, and light chips that cling further in. Neither is a vug."""
    random = wall.random
    rim = np.exp(-np.minimum(((depth - random.between(2, 6)) / random.size(2, 6)) ** 2, 30))
    blotches = ramp(wall.noise(random.size(6, 35), random.size(6, 20)) * random.size(1, 3) + random.between(-0.5, 0.7))
    chips = ramp(2 * (wall.noise(random.size(6, 25), random.size(4, 12)) - random.between(0.8, 2.2))) * ramp(depth / 4)
    return random.between(0.8, 3) * rim * blotches - random.between(0, 2.5) * chips


def _add_shallow_breakouts(wall: Canvas, column: float) -> None:
    """Dark and ragged, but so shallow that the laminae show through. Hard beds break least."""
    random, spread = wall.random, max(float(wall.rock[::4, ::4].std()), 0.35)
    depth = _bands(wall, column, random.size(0.8, 4.5), random.size(0.08, 0.6))
    depth += random.between(0, 3) * np.clip((wall.rock - wall.rock[::4, ::4].mean()) / spread, -2, 1)
    inside = ramp(depth / random.size(1.5, 10))
    uneven = 1 + random.between(0.1, 0.45) * wall.noise(random.size(5, 40), random.size(5, 40))
    uneven *= 1 + random.between(0, 0.35) * np.cos(wall.theta - column / wall.radius)
    if random.chance(0.5):
        wall.standoff += random.between(1.2, 3.3) * spread * inside * uneven
        wall.classes[depth > 0] = PixelClass.BREAKOUT
    else:
        wall.open_up((random.between(0.4, 0.85) * inside * uneven).clip(0, 1), PixelClass.BREAKOUT, depth > 0)
    np.maximum(wall.defocus, random.between(0, 0.6) * inside, out=wall.defocus)


def add_even_breakouts(wall: Canvas) -> None:
    """Shallow, with straight sides and in focus. They differ from two dark pads only by not ending with the pads."""
    random, spread = wall.random, max(float(wall.rock[::4, ::4].std()), 0.35)
    depth = _bands(wall, random.between(0, wall.columns), random.size(0.1, 2), random.size(0.01, 0.2))
    uneven = 1 + random.size(0.02, 0.25) * wall.noise(random.size(10, 60), random.size(10, 40))
    wall.standoff += random.between(1.5, 4) * spread * ramp(depth / random.size(1.5, 8)) * uneven
    wall.classes[depth > 0] = PixelClass.BREAKOUT


def _add_key_seat(wall: Canvas) -> None:
    """One smooth trough that the drill pipe wore. It is classed as a breakout, and only lacks a twin."""
    random = wall.random
    half = random.size(0.025, 0.1) * wall.columns * np.sqrt(wall.stretch(150, 60))
    depth = half - np.abs(wall.aside_from(random.between(0, wall.columns) + random.wiggle(wall.rows, 80))) - 1
    inside = ramp(depth / random.size(2, 10))
    wall.standoff += random.between(1, 3.5) * inside
    np.maximum(wall.defocus, random.between(0.3, 1) * inside, out=wall.defocus)
    wall.classes[depth > 0] = PixelClass.BREAKOUT


def _lose_contact(wall: Canvas, lifted: np.ndarray, darkness: np.ndarray | float) -> None:
    np.maximum(wall.defocus, lifted, out=wall.defocus)
    wall.standoff += lifted * darkness
    is_free = wall.classes != PixelClass.BREAKOUT
    wall.classes[(lifted > 0.4) & is_free] = UNSURE
    wall.classes[(lifted > 0.65) & is_free] = PixelClass.POOR_CONTACT


def _lift_a_pad(wall: Canvas, pads: Pads) -> None:
    """All of one, or its edge."""
    random = wall.random
    first = random.rng.integers(pads.count)
    own = np.isin(pads.number, (first + np.arange(random.count(1, 2))) % pads.count).astype(np.float32)
    if random.chance(0.35):
        own *= ramp(2 * (random.sign() * pads.across + random.between(-0.2, 0.4)))
    darkness = random.between(-0.5, 1.8) + random.between(0, 0.6) * wall.noise(random.size(20, 80), random.size(10, 40))
    _lose_contact(wall, random.between(0.85, 1) * own * wall.stretch(40, random.size(3, 30)), darkness)


def _tilt_two_pads(wall: Canvas, pads: Pads) -> None:
    """Pads of the wrong curve for an oval hole rest on one edge. The blur keeps to the pad, unlike a breakout's."""
    random = wall.random
    own = (pads.arm - random.rng.integers(pads.arms)) % (pads.arms // 2) == 0
    edge = ramp((random.sign() * pads.along_arm - random.between(0.1, 0.6)) / random.between(0.15, 0.5))
    lift = 1 + random.between(0, 0.3) * wall.noise(random.size(20, 90), 40)
    darkness = random.between(-0.8, 1.4) + random.between(0, 0.6) * wall.noise(random.size(10, 70), random.size(10, 40))
    _lose_contact(wall, (own * edge * lift).clip(0, 1) * wall.stretch(100, 30), darkness)


def _add_mud_blots(wall: Canvas, pads: Pads) -> None:
    """A pad rides over a lump and sees mud for a moment. The blot has no rim, and ends with the pad, unlike a vug."""
    random = wall.random
    by_row = np.array([random.wiggle(wall.rows, random.size(12, 50)) for _ in range(pads.count)])
    lift = by_row[pads.number, np.arange(wall.rows)[:, None]] + random.between(0, 0.9) * random.sign() * pads.across
    lift += random.between(0.2, 0.6) * wall.noise(random.size(10, 40)) - random.between(1.3, 2.3)
    _lose_contact(wall, random.between(0.85, 1) * ramp(lift * random.size(1, 3)), random.between(0.8, 3))


def _add_mud_cake(wall: Canvas, column: float) -> None:
    """Two opposite bands, as blurred as breakouts. But they are bright, and a breakout holds mud."""
    random = wall.random
    depth = _bands(wall, column, random.size(0.5, 2.5), random.size(0.08, 0.5))
    darkness = -random.between(0.3, 2.2) * (1 + random.between(0, 0.4) * wall.noise(random.size(15, 70), 30))
    _lose_contact(wall, random.between(0.5, 1) * ramp(depth / random.size(3, 14)), darkness)


def _add_washout(wall: Canvas, pads: Pads) -> None:
    """Each pad sees mud, and a smear of rock where it happens to touch."""
    random = wall.random
    by_pad = random.rng.standard_normal(pads.count).astype(np.float32)[pads.number]
    touch = 0.5 * by_pad + wall.noise(random.size(15, 120), random.size(10, 40)) - random.between(0.3, 2.2)
    smear = wall.noise(random.size(25, 120), random.size(8, 25)) + random.between(0, 0.8) * wall.noise(
        random.size(7, 22)
    )
    smear = random.size(0.3, 0.9) * (smear + random.sign() * by_pad)
    smear += random.between(0, 0.45) * wall.noise(random.size(8, 40), random.size(2, 6))
    crumbs = wall.noise(random.size(4, 18)) + 0.6 * wall.noise(60, 25)
    chips = blur((crumbs > random.between(1.3, 2.8)).astype(np.float32), random.size(0.7, 2))
    tilt = random.rng.standard_normal(pads.count).astype(np.float32)[pads.number] * pads.across
    darkness = smear + random.between(0, 0.6) * tilt - random.between(0, 2) * chips + random.between(0, 0.6)
    within = wall.stretch(120, 25)
    _lose_contact(wall, random.between(0.8, 1) * ramp(-touch) * within, darkness)
    # What little it touches is no sample.
    wall.classes[(within > 0.9) & (wall.classes != PixelClass.BREAKOUT)] = PixelClass.POOR_CONTACT
