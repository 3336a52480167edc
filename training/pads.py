"""Where the pads of a tool lie on a random wall, and the faults that each has of its own."""

import numpy as np

from training.canvas import Canvas, blur, ramp


class Pads:
    """Images of the `number` of the nearest pad, the place `across` it from -1 to 1, the `button`, and the `gaps`.

    An acoustic tool or a camera has none, and is treated as one that leaves no gaps and makes no faults.
    """

    def __init__(self, wall: Canvas) -> None:
        random, columns = wall.random, wall.columns
        self.exist, has_flaps = random.chance(0.72), random.chance(0.6)
        arms = 4 if has_flaps else int(random.rng.choice([4, 6, 6, 8]))
        self.count = arms * (1 + has_flaps)
        self.arms, self.are_shaded = arms, self.exist and not wall.is_plain and random.chance(0.42)
        drift = random.sign() * random.size(0.002, 0.08) * wall.y[:, 0] + random.size(0.1, 2) * random.wiggle(
            wall.rows, 80
        )
        self._turn = np.rint(random.between(0, columns) + drift).astype(int)
        self.button = (np.arange(columns) - self._turn[:, None]) % columns

        arm, place = np.divmod((wall.x + 0.5) * arms / columns, 1)
        cover = random.between(0.52, 0.92) if random.chance(0.8) else 1.0
        hinge = random.between(0.1, 0.3) * (1 - cover) * has_flaps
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
    random = wall.random

    def by_pad() -> np.ndarray:
        return random.rng.standard_normal(pads.count).astype(np.float32)[pads.number]

    stripes = random.size(0.003, 0.07 if wall.is_plain else 0.14) * random.wiggle(wall.columns, random.size(0.5, 2))
    faults = stripes[pads.button] + random.size(0.01, 0.5 if wall.is_plain else 0.9) * np.cos(
        wall.theta + random.between(0, 7)
    )
    if random.chance(0.15) and not wall.is_plain:  # an oval hole, or mud cake, on two opposite sides
        facing, is_dark = np.abs(np.cos(wall.theta + random.between(0, 7))), random.chance(0.4)
        # A narrow dark pair would be a breakout.
        faults += facing ** random.size(1.5, 5 if is_dark else 40) * random.between(0.2, 0.6 if is_dark else -1.8)
    if not pads.exist:
        return faults
    if not wall.is_plain and random.chance(0.12 if pads.gaps.any() else 0.65):
        faults += _drifting_gains(wall, pads)
    elif random.chance(0.5):
        faults += random.size(0.04, 0.6) * by_pad()
    if pads.are_shaded:
        place = pads.along_arm if random.chance(0.7) else pads.across
        edge = ramp((np.abs(place).clip(max=1) - random.between(0.45, 0.95)) / random.between(0.25, 0.7))
        uneven = (
            1
            + random.between(0.15, 0.5) * np.where(place > 0, by_pad(), by_pad())
            + random.between(0, 0.6) * np.sign(place) * random.sign()
            + random.between(0, 0.4) * wall.noise(random.size(20, 90), 30)
        )
        faults += random.size(0.3, 2.8) * edge * uneven
        np.maximum(wall.defocus, (random.between(0, 1) * edge * uneven).clip(0, 0.95), out=wall.defocus)
    if random.chance(0.15) and not wall.is_plain:
        np.maximum(wall.defocus, _softness(wall, by_pad()), out=wall.defocus)
    if random.chance(0.08) and not wall.is_plain:  # a picture's white gaps bleed into the pads
        faults -= random.size(1, 4) * blur(pads.gaps.astype(np.float32), 0.3, random.size(0.6, 1.2))
    if random.chance(0.12) and not wall.is_plain:
        faults += _scuffed_edges(wall, pads) * (by_pad() > random.between(-0.3, 1))
    if random.chance(0.27) and not wall.is_plain:
        strength = np.exp(0.5 * by_pad()) * (1 - wall.defocus)
        if random.chance(0.5):  # it dies away on two opposite sides, which then look as smooth as breakouts
            calm = np.abs(np.cos(wall.theta + random.between(0, 7))) ** random.size(2, 12)
            strength = strength * (1 - random.between(0.5, 1) * calm)
        faults += _chatter(wall) * strength
    return faults


def _softness(wall: Canvas, by_pad: np.ndarray) -> np.ndarray:
    """Pads that are somewhat out of focus, and still show the rock."""
    random = wall.random
    uneven = random.between(0, 0.2) * by_pad + random.between(0, 0.15) * wall.noise(random.size(30, 120), 40)
    return (random.between(0.1, 0.45) + uneven).clip(0, 0.6)


def _drifting_gains(wall: Canvas, pads: Pads) -> np.ndarray:
    """Each pad's own level, which changes along the hole and across the pad. Two that face each other may share it."""
    random = wall.random
    drift = np.array([random.wiggle(wall.rows, random.size(30, 150)) for _ in range(pads.count)])
    gains = random.rng.standard_normal((pads.count, 1)) + random.between(0, 1) * drift
    if random.chance(0.5):
        gains = 0.8 * (gains + np.roll(gains, pads.count // 2, axis=0))
    slopes = random.between(0, 0.4) * random.rng.standard_normal(pads.count)[pads.number] * pads.across
    return (random.size(0.15, 0.8) * (gains[pads.number, np.arange(wall.rows)[:, None]] + slopes)).astype(np.float32)


def _scuffed_edges(wall: Canvas, pads: Pads) -> np.ndarray:
    """Mud that a pad pushes to one of its edges: a dark, ragged line that follows the gap."""
    random = wall.random
    ragged = random.between(0.03, 0.2) * wall.noise(random.size(3, 25), random.size(5, 20))
    edge = ramp((random.sign() * pads.across - random.between(0.6, 0.9) + ragged) / random.between(0.08, 0.3))
    return random.size(0.7, 2.8) * edge * wall.stretch(60, 20)


def _chatter(wall: Canvas) -> np.ndarray:
    """Two rows of buttons out of step. Their dark dots may line up down the hole."""
    random = wall.random
    dots = wall.noise(random.size(1.5, 3.5), random.size(2, 5))
    dots = dots - np.roll(dots, (2, random.sign()), axis=(0, 1))
    lanes = np.exp(random.between(0, 0.6) * wall.noise(random.size(30, 150), random.size(4, 12)))
    return random.size(0.08, 0.5) * lanes * (dots + random.between(0, 1.3) * np.maximum(dots - 1, 0))
