"""Morphology of masks, 64 pixels to a word, in a time that hardly grows with the size of the element."""

from functools import cache

import cv2
import numpy as np

_WORD = 64
_SPREADS = {  # what each operation spreads, in turn
    cv2.MORPH_DILATE: (True,),
    cv2.MORPH_ERODE: (False,),
    cv2.MORPH_OPEN: (False, True),
    cv2.MORPH_CLOSE: (True, False),
}


def morph_mask(mask: np.ndarray, operation: int, above: int, aside: int, shape: int) -> np.ndarray:
    """As OpenCV's, with an element that reaches so many rows and columns, on a mask that closes on itself."""
    if not mask.any():
        return np.zeros(mask.shape, bool)
    rows, columns = mask.shape
    margin = 8 * -(-aside * len(_SPREADS[operation]) // 8)  # in whole bytes
    right = margin + -(columns + 2 * margin) % _WORD
    wide = np.pad(mask, ((0, 0), (margin, right)), "wrap")
    words = np.packbits(wide, bitorder="little").view("<u8").reshape(rows, -1)
    for value in _SPREADS[operation]:
        words = _dilated(words, above, aside, shape) if value else ~_dilated(~words, above, aside, shape)
    return np.unpackbits(words.view(np.uint8)[:, margin // 8 :], axis=1, count=columns, bitorder="little").view(bool)


@cache
def _rectangles(above: int, aside: int, shape: int) -> list[tuple[int, int]]:
    """The reaches of the rectangles whose union is the element."""
    if shape == cv2.MORPH_RECT:
        return [(above, aside)]
    widths = cv2.getStructuringElement(shape, (2 * aside + 1, 2 * above + 1))[above:].sum(axis=1) // 2
    return [(row, width) for width, row in {int(width): row for row, width in enumerate(widths)}.items()]


def _dilated(words: np.ndarray, above: int, aside: int, shape: int) -> np.ndarray:
    result = np.zeros_like(words)
    for rows, columns in _rectangles(above, aside, shape):
        result |= _spread_down(_spread_aside(words, columns), min(rows, len(words)))
    return result


def _doublings(reach: int, longest: int) -> list[int]:
    """Steps such that spreading by each in turn covers every distance up to `reach`."""
    steps: list[int] = []
    while (covered := sum(steps)) < reach:
        steps.append(min(covered + 1, reach - covered, longest))
    return steps


def _spread_aside(words: np.ndarray, reach: int) -> np.ndarray:
    """Rows run on into each other, but only within their margins."""
    flat = words.reshape(-1)
    for step in _doublings(reach, _WORD - 1):
        near, far = np.uint64(step), np.uint64(_WORD - step)
        before, flat = flat, flat | (flat << near) | (flat >> near)
        flat[1:] |= before[:-1] >> far
        flat[:-1] |= before[1:] << far
    return flat.reshape(words.shape)


def _spread_down(words: np.ndarray, reach: int) -> np.ndarray:
    for step in _doublings(reach, reach):
        before, words = words, words.copy()
        words[step:] |= before[:-step]
        words[:-step] |= before[step:]
    return words
