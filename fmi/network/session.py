"""One run of the network, in the bytes that `training/folding.py` laid it out for."""

import json
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import cv2
import numpy as np

from fmi.network.names import SURE, Name
from fmi.network.runtime import import_onnxruntime
from fmi.wall.compiled import Array, Singles, kernel

WEIGHTS = Path(__file__).with_name("weights.onnx")
RECIPE = WEIGHTS.with_name("recipe.json")
MARGIN = 16  # columns from across the seam: about as far as the fine levels see
_REACH = 1  # pixels that the first layer sees beyond those
_NAMES = len(Name)


def weights_checksum() -> str:
    """Of the network as it was trained, however its file is laid out."""
    return json.loads(RECIPE.read_text(encoding="utf-8"))["weights_sha256"]


@cache
def _session() -> Any:
    onnxruntime = import_onnxruntime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # blocks are what runs in parallel
    options.enable_mem_pattern = False  # it would keep a buffer for each size of tile
    options.enable_cpu_mem_arena = False  # so that the other steps can use its memory
    return onnxruntime.InferenceSession(WEIGHTS.read_bytes(), options, providers=["CPUExecutionProvider"])


@cache
def _rounding(name: str) -> float:
    return float(_session().get_modelmeta().custom_metadata_map[name])


def as_bytes(channels: np.ndarray) -> np.ndarray:
    """(rows, columns, channels), rounded."""
    gain, zero = 1 / _rounding("input_step"), _rounding("input_zero")
    return cv2.merge([cv2.addWeighted(one, gain, one, 0, zero, dtype=cv2.CV_8U) for one in channels])


def with_border(pixels: np.ndarray) -> np.ndarray:
    wide = cv2.copyMakeBorder(pixels, 0, 0, MARGIN + _REACH, MARGIN + _REACH, cv2.BORDER_WRAP)
    return cv2.copyMakeBorder(wide, _REACH, _REACH, 0, 0, cv2.BORDER_CONSTANT, value=[_rounding("input_zero")] * 4)


def run_network(pixels: np.ndarray) -> np.ndarray:
    """(names, rows, columns): the chances, from 0 to `SURE`, for an image `as_bytes` and `with_border`."""
    fine, context = _session().run(None, {"pairs": pixels.reshape(1, len(pixels), -1, 2 * pixels.shape[2])})
    odds_of_byte = np.exp(_rounding("output_step") * np.arange(-128, 128))
    context_odds = np.empty((_NAMES, *np.multiply(context.shape[2:], 4)), np.float32)  # from an eighth to a half
    for logits, odds in zip(context[0], context_odds, strict=True):
        cv2.exp(cv2.resize(logits, odds.shape[::-1], odds), odds)
    return _softmax(fine[0].view(np.uint32), odds_of_byte, context_odds)


@kernel
def _softmax(
    cells: Annotated[np.ndarray, Array(np.uint32, 3)],
    odds_of_byte: Singles,
    context_odds: Annotated[np.ndarray, Array(np.float32, 3)],
) -> np.ndarray:
    """Each word of `cells` holds the bytes of 2 by 2 pixels for one name. `context_odds` are by cell too."""
    rows, columns = 2 * context_odds.shape[1], 2 * context_odds.shape[2]
    chances, odds = np.empty((_NAMES, rows, columns), np.uint8), np.empty((_NAMES, columns), np.float32)
    total = np.empty(columns, np.float32)
    for row in range(rows):
        line, skipped = cells[row // 2, MARGIN // 2 :], 16 * (row % 2)
        for name in range(_NAMES):
            own, context = odds[name], context_odds[name, row // 2]
            for cell in range(len(context)):
                word = line[cell, name] >> skipped
                own[2 * cell] = odds_of_byte[word & 0xFF] * context[cell]
                own[2 * cell + 1] = odds_of_byte[(word >> 8) & 0xFF] * context[cell]
        for column in range(columns):
            together = np.float32(0)
            for name in range(_NAMES):
                together += odds[name, column]
            total[column] = np.float32(SURE + 0.5) / together
        for name in range(_NAMES):
            for column in range(columns):
                chances[name, row, column] = np.int32(odds[name, column] * total[column])
    return chances
