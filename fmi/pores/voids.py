"""Voids: the network says where a vug may be, and a cut-off on its contrast with the rock says how far it reaches."""

from typing import NamedTuple

import numpy as np

from fmi.core.filters import grow, regions_touching, smooth
from fmi.pores.scene import HALF, Scene
from fmi.preprocessing.normalise import Scale
from fmi.segmentation.classes import SURE, THRESHOLDS
from fmi.settings import Vugs

_CLEAR = THRESHOLDS.vug.clear / SURE
_EDGE = 0.7 * THRESHOLDS.vug.likely / SURE  # on validation walls it gives the true area, and `likely` 6 % less
_GRAIN = 0.0015  # metres: texture finer than this cannot make a vug
# Where the network is sure, a pixel needs so many times less contrast. A picture's darkest levels are clipped or
# squeezed, so that its contrast says less. In a calibrated image, it must still stand out from the noise.
_TRUST, _TRUST_IN_PICTURES = 2.5, 5.0


class VugRule(NamedTuple):
    """How vugs are found from `top` to `bottom`. A plain method has a `cutoff` on the signal itself."""

    name: str
    top: float
    bottom: float
    settings: Vugs
    cutoff: float | None


class VoidFinder:
    """The voids of one block by each zone's rule, at any cut-off. The first rule holds wherever no later one does."""

    def __init__(self, scene: Scene, rules: list[VugRule]) -> None:
        self.scene, self.rules, grid = scene, rules, scene.grid
        self.rule_at = np.zeros(len(scene.values), int)
        for index, rule in enumerate(rules):
            self.rule_at[(scene.depth >= rule.top) & (scene.depth < rule.bottom)] = index
        # Only the pixels that may be vug are weighed: these are their flat indices.
        self._pixels = pixels = np.flatnonzero(grow(scene.probabilities.vug > THRESHOLDS.vug.possible, grid, 0))
        (level, spread), trust = scene.background, _TRUST if scene.scale.is_calibrated else _TRUST_IN_PICTURES
        excess = smooth(scene.values - level, grid, grid.sized(_GRAIN), least=0.3).take(pixels)
        self._probability, self._height = (
            scene.probabilities.vug.take(pixels) * np.float32(1 / SURE),
            scene.height.take(pixels),
        )
        self._evidence = trust * self._probability * self._probability * self._probability * excess
        self._room, self._spread = scene.scale.darkest - level.take(pixels), spread.take(pixels // grid.columns)

    def find(self, *, factor: float | None = None, times: float = 1.0) -> np.ndarray:
        """With each rule's own `cutoff_factor`, or this one, `times` over."""
        scene, voids = self.scene, np.zeros_like(self.scene.measured)
        for index in np.unique(self.rule_at):
            rule = self.rules[index]
            own = times * (factor or rule.settings.cutoff_factor)
            if rule.cutoff is None:
                found = self._by_contrast(rule.settings, own)
            else:
                found = scene.values > plain_cutoff(rule.cutoff, own, scene.scale)
            voids |= found & (self.rule_at == index)[:, None]
        return voids & scene.measured

    def _by_contrast(self, options: Vugs, factor: float) -> np.ndarray:
        """A hysteresis threshold: a vug needs one strong pixel, and then reaches out to half its height.

        A strong pixel stands out from the spread of its bed, and climbs a good way from it to the top of the scale.

        A `factor` above 1 asks much more of it, so as to outweigh the network, and moves the edge toward the peak.
        """
        scale, is_inside = self.scene.scale, self._height > HALF ** (1 / factor)
        noise = np.maximum(options.sigmas * self._spread * (_TRUST if scale.is_calibrated else 1), options.min_contrast)
        is_strong = self._evidence > factor**2 * np.maximum(options.headroom * self._room, noise)
        if not scale.is_logarithmic:  # half height is a guess there, so the network has a say in the edge
            is_inside &= self._probability > _EDGE * min(factor, 1)
            is_inside |= self._probability > _CLEAR ** (1 / factor**3)
        return regions_touching(self._mask(is_inside), self._mask(is_strong & is_inside))

    def _mask(self, chosen: np.ndarray) -> np.ndarray:
        mask = np.zeros(self.scene.values.shape, bool)
        mask.put(self._pixels[chosen], True)
        return mask


def plain_cutoff(cutoff: float, factor: float, scale: Scale) -> float:
    """A cut-off on the signal itself, `factor` times as far from the image's median."""
    return cutoff + (factor - 1) * abs(cutoff - float(np.median(scale.quantiles)))
