"""What drilling and logging do to a wall: breakouts, induced fractures, grooves, and pads that do not touch."""

import numpy as np

from fmi.network.names import Name
from training.canvas import TAU, UNSURE, Canvas, blur, ramp
from training.pads import Pads
from training.pores import draw_cracks


def add_damage(wall: Canvas, pads: Pads) -> None:
    dice = wall.dice
    stress = dice.between(0, wall.columns)
    if pads.exist and dice.chance(0.4):  # the arms of a tool settle into an oval hole
        stress = pads.middle_of(dice.rng.integers(pads.count), wall.rows // 2) + dice.between(-15, 15)
    has_breakouts = dice.chance(0.2)
    if dice.chance(0.6 if has_breakouts else 0.15):
        _add_induced(wall, stress + wall.columns / 4)
    for probability, add in ((0.1, _add_groove), (0.06, _add_spiral)):
        if dice.chance(probability):
            add(wall)
    if has_breakouts:
        (_add_blurred_breakouts if pads.exist and not wall.is_plain and dice.chance(0.8) else _add_sharp_breakouts)(
            wall, stress
        )
    if pads.exist and not wall.is_plain:
        if dice.chance(0.09):
            _add_washout(wall, pads)
        elif dice.chance(0.16):
            _lift_a_pad(wall, pads)
        elif pads.are_shaded and not has_breakouts and dice.chance(0.45):
            _tilt_two_pads(wall, pads)


def _add_induced(wall: Canvas, column: float) -> None:
    """A pair on opposite sides: straight, wandering and broken, or en echelon."""
    dice, paths, is_echelon = wall.dice, [], wall.dice.chance(0.4)
    tilt, length = dice.size(0.2, 1.4), dice.size(0.08, 0.24) * wall.columns
    spacing, sway, turn = dice.size(12, 50), dice.size(0.5, 10), dice.sign()
    for side in (1, -1):
        middle = column + (side > 0) * wall.columns / 2 + dice.between(-0.02, 0.02) * wall.columns
        if is_echelon:
            heading = TAU / 4 + side * turn * (TAU / 4 - tilt)
            for row in np.arange(-40, wall.rows, spacing):
                own = length * dice.between(0.6, 1.3)
                start = middle - own / 2 * np.cos(heading) + dice.between(-4, 4), row + spacing * dice.between(0, 0.6)
                paths.append(wall.wander(*start, heading, own, dice.size(0.02, 0.2)))
            continue
        x = middle + sway * dice.wiggle(wall.rows, dice.size(25, 90)) + dice.size(0.1, 1) * dice.wiggle(wall.rows, 5)
        breaks = np.sort(dice.rng.integers(wall.rows, size=dice.count(1, 6) - 1))
        for rows in np.split(np.arange(wall.rows), breaks):
            if len(rows) > 8 and (dice.chance(0.8) or not len(breaks)):
                lean = (
                    side * turn * dice.between(0, min(0.3, 30 / len(rows))) * (rows - rows.mean()) * bool(len(breaks))
                )
                paths.append((x[rows] + lean, rows.astype(float)))
    draw_cracks(wall, wall.lines(paths), Name.INDUCED, 7, wall.stretch(130, 1), thin=0.4)


def _add_groove(wall: Canvas) -> None:
    """One straight line down the hole."""
    dice = wall.dice
    x = dice.between(0, wall.columns) + dice.size(0.1, 1) * dice.wiggle(wall.rows, dice.size(10, 80))
    draw_cracks(wall, np.abs(wall.aside_from(x)), Name.TOOL_MARK, 10, wall.stretch(130, 1), thin=0.25)


def _add_spiral(wall: Canvas) -> None:
    dice = wall.dice
    pitch, half = dice.size(35, 170), dice.size(1.2, 7)
    distance = np.abs((wall.y / pitch + dice.sign() * wall.theta / TAU + dice.between(0, 1)) % 1 - 0.5) * pitch
    within = wall.stretch(220, 1)
    groove = dice.between(0.25, 0.9) * np.exp(-0.7 * np.minimum(distance / half, 8) ** 2) * within
    wall.open_up(groove, Name.TOOL_MARK, (distance < half) & (within > 0.5))


def _bands(wall: Canvas, column: float, ragged: float, patchy: float) -> np.ndarray:
    """How far each pixel lies within one of two opposite bands."""
    dice = wall.dice
    half, both = dice.size(0.02, 0.095) * wall.columns, dice.wiggle(wall.rows, dice.size(12, 70))
    length = np.sqrt(wall.stretch(60, dice.size(2, 40))[:, 0])
    depths = []
    for side in (0, 1):
        swell = 1 + patchy * (both + 0.5 * dice.wiggle(wall.rows, dice.size(10, 50)))
        width = half * dice.between(0.75, 1.25) * length * np.minimum(swell, 1.6)
        middle = column + (side / 2 + dice.between(-0.02, 0.02)) * wall.columns + 2 * dice.wiggle(wall.rows, 60)
        depths.append(np.where(width > 2, width, -20)[:, None] - np.abs(wall.aside_from(middle)))
    return np.maximum(*depths) + ragged * wall.noise(dice.size(1.5, 14), dice.size(8, 25))


def _add_sharp_breakouts(wall: Canvas, column: float) -> None:
    """As an acoustic tool shows them: black, ragged, and often in patches."""
    dice = wall.dice
    depth = _bands(wall, column, dice.size(0.4, 4), dice.size(0.05, 0.3) if wall.is_plain else dice.size(0.25, 2))
    wall.open_up(dice.between(0.8, 1) * ramp(depth / dice.size(1, 4)), Name.BREAKOUT, depth > 0)


def _add_blurred_breakouts(wall: Canvas, column: float) -> None:
    """As a pad shows them: out of focus, and mostly dark, with a bright lip."""
    dice = wall.dice
    depth = _bands(wall, column, dice.size(0.5, 2.5), dice.size(0.08, 0.5))
    inside = ramp(depth / dice.size(2, 9))
    darkness = dice.between(0.7, 3) * (1 + dice.between(0.2, 0.7) * wall.noise(dice.size(15, 70), dice.size(15, 50)))
    darkness *= 1 + dice.between(0, 0.6) * np.cos(wall.theta - column / wall.radius)  # one side broke deeper
    wall.standoff += darkness * ramp((depth - 2) / dice.size(4, 14))
    wall.standoff -= dice.between(0, 1.2) * np.exp(-np.minimum((depth + 2) ** 2 / 14, 30)) * ramp(wall.noise(25, 30))
    np.maximum(wall.defocus, dice.between(0.85, 1) * inside, out=wall.defocus)
    wall.names[depth > 0] = Name.BREAKOUT


def _lose_contact(wall: Canvas, lifted: np.ndarray, darkness: np.ndarray | float) -> None:
    np.maximum(wall.defocus, lifted, out=wall.defocus)
    wall.standoff += lifted * darkness
    is_free = wall.names != Name.BREAKOUT
    wall.names[(lifted > 0.4) & is_free] = UNSURE
    wall.names[(lifted > 0.65) & is_free] = Name.POOR_CONTACT


def _lift_a_pad(wall: Canvas, pads: Pads) -> None:
    """All of one, or its edge."""
    dice = wall.dice
    first = dice.rng.integers(pads.count)
    own = np.isin(pads.number, (first + np.arange(dice.count(1, 2))) % pads.count).astype(np.float32)
    if dice.chance(0.35):
        own *= ramp(2 * (dice.sign() * pads.across + dice.between(-0.2, 0.4)))
    darkness = dice.between(-0.5, 1.8) + dice.between(0, 0.6) * wall.noise(dice.size(20, 80), dice.size(10, 40))
    _lose_contact(wall, dice.between(0.85, 1) * own * wall.stretch(40, dice.size(3, 30)), darkness)


def _tilt_two_pads(wall: Canvas, pads: Pads) -> None:
    """Pads of the wrong curve for an oval hole rest on one edge. The blur keeps to the pad, unlike a breakout's."""
    dice = wall.dice
    own = (pads.arm - dice.rng.integers(pads.arms)) % (pads.arms // 2) == 0
    edge = ramp((dice.sign() * pads.along_arm - dice.between(0.1, 0.6)) / dice.between(0.15, 0.5))
    _lose_contact(wall, own * edge, dice.between(-0.8, 0.7))


def _add_washout(wall: Canvas, pads: Pads) -> None:
    """Each pad sees mud, and a smear of rock where it happens to touch."""
    dice = wall.dice
    by_pad = dice.rng.standard_normal(pads.count).astype(np.float32)[pads.number]
    touch = 0.5 * by_pad + wall.noise(dice.size(15, 120), dice.size(10, 40)) - dice.between(0.3, 2.2)
    smear = wall.noise(dice.size(25, 120), dice.size(8, 25)) + dice.between(0, 0.8) * wall.noise(dice.size(7, 22))
    smear = dice.size(0.3, 0.9) * (smear + dice.sign() * by_pad)
    smear += dice.between(0, 0.45) * wall.noise(dice.size(8, 40), dice.size(2, 6))
    crumbs = wall.noise(dice.size(4, 18)) + 0.6 * wall.noise(60, 25)
    chips = blur((crumbs > dice.between(1.3, 2.8)).astype(np.float32), dice.size(0.7, 2))
    tilt = dice.rng.standard_normal(pads.count).astype(np.float32)[pads.number] * pads.across
    darkness = smear + dice.between(0, 0.6) * tilt - dice.between(0, 2) * chips + dice.between(0, 0.6)
    within = wall.stretch(120, 25)
    _lose_contact(wall, dice.between(0.7, 1) * ramp(-touch) * within, darkness)
    wall.names[(within > 0.9) & (wall.names != Name.BREAKOUT)] = (
        Name.POOR_CONTACT
    )  # what little it touches is no sample
