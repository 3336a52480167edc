"""One run of the network, in the bytes that `training/folding.py` lays it out for."""

import hashlib
import json
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import cv2
import numpy as np

from fmi.core.compiled import Array, Singles, kernel
from fmi.segmentation.classes import SURE, PixelClass
from fmi.segmentation.inputs import channels
from fmi.segmentation.runtime import import_onnxruntime
from petro.core.errors import InputError

WEIGHTS = Path(__file__).with_name("weights.onnx")
RECIPE = WEIGHTS.with_name("recipe.json")
MARGIN = 16  # columns from across the seam: about as far as the fine levels see
_REACH = 1  # pixels that the first layer sees beyond those
_CLASSES = len(PixelClass)


def weights_checksum() -> str:
    """Of the network as it was trained, however its file is laid out."""
    return json.loads(RECIPE.read_text(encoding="utf-8"))["weights_sha256"]


def _checked_weights() -> bytes:
    with suppress(OSError, ValueError, KeyError):
        if hashlib.sha256(weights := WEIGHTS.read_bytes()).hexdigest() == weights_checksum():
            return weights
    raise InputError(f"{WEIGHTS}: the network's weights are missing or damaged. Install fmi-petro again.")


@cache
def _session() -> Any:
    onnxruntime, weights = import_onnxruntime(), _checked_weights()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # blocks are what runs in parallel
    options.enable_mem_pattern = False  # it would keep a buffer for each size of tile
    options.enable_cpu_mem_arena = False  # so that the other steps can use its memory
    return onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])


@cache
def _rounding(name: str) -> float:
    return float(_session().get_modelmeta().custom_metadata_map[name])


def _as_bytes(layers: list[np.ndarray]) -> np.ndarray:
    """(rows, columns, channels), rounded."""
    gain, zero = 1 / _rounding("input_step"), _rounding("input_zero")
    return cv2.merge([cv2.addWeighted(one, gain, one, 0, zero, dtype=cv2.CV_8U) for one in layers])


def _with_border(pixels: np.ndarray) -> np.ndarray:
    wide = cv2.copyMakeBorder(pixels, 0, 0, MARGIN + _REACH, MARGIN + _REACH, cv2.BORDER_WRAP)
    return cv2.copyMakeBorder(wide, _REACH, _REACH, 0, 0, cv2.BORDER_CONSTANT, value=[_rounding("input_zero")] * 4)


def run_network(intensity: np.ndarray, *, can_lift: bool = True) -> np.ndarray:
    """(classes, rows, columns): the probabilities, from 0 to `SURE`, for whole strides of the fixed grid.

    Unless a pad `can_lift`, poor contact is ruled out, and the other classes share its probability.
    """
    pixels = _with_border(_as_bytes(channels(intensity)))
    fine, context = _session().run(None, {"pairs": pixels.reshape(1, len(pixels), -1, 2 * pixels.shape[2])})
    odds_of_byte = np.exp(_rounding("output_step") * np.arange(-128, 128))
    context_odds = np.empty((_CLASSES, *np.multiply(context.shape[2:], 4)), np.float32)  # from an eighth to a half
    for logits, odds in zip(context[0], context_odds, strict=True):
        cv2.exp(cv2.resize(logits, odds.shape[::-1], odds), odds)
    if not can_lift:  # then the blur that it stands for is no sign of a breakout either
        context_odds[PixelClass.BREAKOUT] /= 1 + context_odds[PixelClass.POOR_CONTACT]
        context_odds[PixelClass.POOR_CONTACT] = 0
    return _softmax(fine[0].view(np.uint32), odds_of_byte, context_odds)


@kernel
def _softmax(
    cells: Annotated[np.ndarray, Array(np.uint32, 3)],
    odds_of_byte: Singles,
    context_odds: Annotated[np.ndarray, Array(np.float32, 3)],
) -> np.ndarray:
    """Each word of `cells` holds the bytes of 2 by 2 pixels for one class. `context_odds` are by cell too."""
    rows, columns = 2 * context_odds.shape[1], 2 * context_odds.shape[2]
    probabilities, odds = np.empty((_CLASSES, rows, columns), np.uint8), np.empty((_CLASSES, columns), np.float32)
    total = np.empty(columns, np.float32)
    for row in range(rows):
        line, skipped = cells[row // 2, MARGIN // 2 :], 16 * (row % 2)
        for kind in range(_CLASSES):
            own, context = odds[kind], context_odds[kind, row // 2]
            for cell in range(len(context)):
                word = line[cell, kind] >> skipped
                own[2 * cell] = odds_of_byte[word & 0xFF] * context[cell]
                own[2 * cell + 1] = odds_of_byte[(word >> 8) & 0xFF] * context[cell]
        for column in range(columns):
            together = np.float32(0)
            for kind in range(_CLASSES):
                together += odds[kind, column]
            total[column] = np.float32(SURE + 0.5) / together
        for kind in range(_CLASSES):
            for column in range(columns):
                probabilities[kind, row, column] = np.int32(odds[kind, column] * total[column])
    return probabilities
