"""A void that closes round the hole is a dissolved fracture, though the network may call its swellings vugs."""

import cv2
import numpy as np

from fmi.core.filters import label_around, morph
from fmi.segmentation.classes import SURE, THRESHOLDS, PixelClass

_SOLID = 7  # pixels: thinner lines do not close a ring, so that vugs on a thin fracture stay vugs
_LEAST_OPEN = 1 / 3  # of a ring; a spongy zone has next to none


def open_rings(by_class: np.ndarray) -> None:
    """Give the vug probability of each such ring to the open fractures, in place."""
    vug, fracture = by_class[PixelClass.VUG], by_class[PixelClass.OPEN]
    solid = morph(cv2.add(vug, fracture) > THRESHOLDS.line.likely, cv2.MORPH_OPEN, _SOLID, _SOLID)
    if not solid.any(axis=0).all():
        return
    region, _ = label_around(solid)
    for number in np.intersect1d(region[:, 0], region[:, region.shape[1] // 2]):
        ring = region == number
        if number and ring.any(axis=0).all() and (fracture[ring] > vug[ring]).mean() > _LEAST_OPEN:
            ring = morph(ring, cv2.MORPH_DILATE, _SOLID, _SOLID)
            fracture[ring] += np.minimum(vug[ring], SURE - fracture[ring])
            vug[ring] = 0
