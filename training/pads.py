"""Where the pads of a tool lie on a random wall, and the faults that each has of its own."""

import numpy as np

from training.canvas import Canvas, blur, ramp


class Pads:
    """Images of the `number` of the nearest pad, the place `across` it from -1 to 1, the `button`, and the `gaps`.

    An acoustic tool or a camera has none, and is treated as one that leaves no gaps and makes no faults.
    """

    def __init__(self, wall: Canvas) -> None:
        dice, columns = wall.dice, wall.columns
        self.exist, has_flaps = dice.chance(0.72), dice.chance(0.6)
        arms = 4 if has_flaps else int(dice.rng.choice([4, 6, 6, 8]))
        self.count = arms * (1 + has_flaps)
        self.arms, self.are_shaded = arms, self.exist and not wall.is_plain and dice.chance(0.42)
        drift = dice.sign() * dice.size(0.002, 0.08) * wall.y[:, 0] + dice.size(0.1, 2) * dice.wiggle(wall.rows, 80)
        self._turn = np.rint(dice.between(0, columns) + drift).astype(int)
        self.button = (np.arange(columns) - self._turn[:, None]) % columns

        arm, place = np.divmod((wall.x + 0.5) * arms / columns, 1)
        cover = dice.between(0.52, 0.92) if dice.chance(0.85) else 1.0
        hinge = dice.between(0.1, 0.3) * (1 - cover) * has_flaps
        across = (2 * place - 1) / (cover + hinge)
        self._number = (arm * (1 + has_flaps) + has_flaps * (across > 0)).astype(int)
        is_gap = (np.abs(across) > 1) | (np.abs(2 * place - 1) < hinge)
        self.arm = arm.astype(int)[self.button]
        self.along_arm = across.astype(np.float32)[self.button]
        self.across = np.clip(np.sign(self.along_arm) * (2 * np.abs(self.along_arm) - 1), -1, 1)
        if not has_flaps:
            self.across = self.along_arm.clip(-1, 1)
        self.number, self.gaps = self._number[self.button], is_gap[self.button] & self.exist

    def middle_of(self, pad: int, row: int) -> float:
        return float(np.flatnonzero(self._number == pad).mean() + self._turn[row])


def pad_faults(wall: Canvas, pads: Pads) -> np.ndarray:
    """What the tool adds to each reading: stripes, gains, shaded edges and chatter. None of it hides the rock."""
    dice = wall.dice

    def by_pad() -> np.ndarray:
        return dice.rng.standard_normal(pads.count).astype(np.float32)[pads.number]

    stripes = dice.size(0.003, 0.07 if wall.is_plain else 0.14) * dice.wiggle(wall.columns, dice.size(0.5, 2))
    faults = stripes[pads.button] + dice.size(0.01, 0.5 if wall.is_plain else 0.9) * np.cos(
        wall.theta + dice.between(0, 7)
    )
    if dice.chance(0.15) and not wall.is_plain:  # an oval hole, or mud cake, on two opposite sides
        facing = np.abs(np.cos(wall.theta + dice.between(0, 7))) ** dice.size(2, 40)
        faults += facing * (dice.between(0, 0.6) if dice.chance(0.4) else -dice.between(0.3, 1.8))
    if not pads.exist:
        return faults
    if dice.chance(0.5):
        faults += dice.size(0.04, 0.6) * by_pad()
    if pads.are_shaded:
        place = pads.along_arm if dice.chance(0.7) else pads.across
        edge = ramp((np.abs(place).clip(max=1) - dice.between(0.45, 0.95)) / dice.between(0.25, 0.7))
        uneven = (
            1
            + 0.3 * by_pad()
            + dice.between(0, 0.6) * np.sign(place) * dice.sign()
            + dice.between(0, 0.4) * wall.noise(dice.size(20, 90), 30)
        )
        faults += dice.size(0.3, 2.8) * edge * uneven
        np.maximum(wall.defocus, (dice.between(0, 1) * edge * uneven).clip(0, 0.95), out=wall.defocus)
    if dice.chance(0.08) and not wall.is_plain:  # a picture's white gaps bleed into the pads
        faults -= dice.size(1, 4) * blur(pads.gaps.astype(np.float32), 0.3, dice.size(0.6, 1.2))
    if dice.chance(0.12) and not wall.is_plain:
        faults += _scuffed_edges(wall, pads) * (by_pad() > dice.between(-0.3, 1))
    if dice.chance(0.24) and not wall.is_plain:
        faults += _chatter(wall) * np.exp(0.5 * by_pad()) * (1 - wall.defocus)
    return faults


def _scuffed_edges(wall: Canvas, pads: Pads) -> np.ndarray:
    """Mud that a pad pushes to one of its edges: a dark, ragged line that follows the gap."""
    dice = wall.dice
    ragged = dice.between(0.03, 0.2) * wall.noise(dice.size(3, 25), dice.size(5, 20))
    edge = ramp((dice.sign() * pads.across - dice.between(0.6, 0.9) + ragged) / dice.between(0.08, 0.3))
    return dice.size(0.7, 2.8) * edge * wall.stretch(60, 20)


def _chatter(wall: Canvas) -> np.ndarray:
    """Two rows of buttons out of step. Their dark dots may line up down the hole."""
    dice = wall.dice
    dots = wall.noise(dice.size(1.5, 3.5), dice.size(2, 5))
    dots = dots - np.roll(dots, (2, dice.sign()), axis=(0, 1))
    lanes = np.exp(dice.between(0, 0.6) * wall.noise(dice.size(30, 150), dice.size(4, 12)))
    return dice.size(0.08, 0.5) * lanes * (dots + dice.between(0, 1) * np.maximum(dots - 1, 0))
