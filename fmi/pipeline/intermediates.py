"""What each block of the first pass hands on to the second, margins and all, in temporary files."""

from bisect import bisect
from collections.abc import Callable
from functools import partial

import numpy as np

from fmi.core.image import Block
from fmi.core.store import RowStore
from fmi.parallel.packing import unpack
from fmi.pipeline.tasks import KeptRows, Levels, PlaneResult, PlaneTask, block_levels
from fmi.planes.plane import Plane
from fmi.preprocessing.levelling import PAD_ERROR
from fmi.segmentation.classes import Probabilities
from fmi.traces.points import POINT


class Kept:
    """A stored result lacks its `Levels`, which are large and quick to make: they come from its `task` when needed."""

    def __init__(self, layout: list[Block], columns: int, task: Callable[[Block], PlaneTask]) -> None:
        self._layout, self._task = layout, task
        self._levels = [RowStore((columns,), kind) for kind in (np.float32, np.uint8, np.int8)]
        self._level_starts: dict[Block, int] = {}
        self._packs = RowStore((), np.uint8)
        self._probabilities, self._strands = dict[Block, slice](), dict[Block, slice]()  # their places among those
        self.located: list[Plane] = []
        self.pad_errors, self.firm_axes = np.empty(0, PAD_ERROR), np.empty(0, complex)

    def add(self, result: PlaneResult, block: Block) -> list[Plane]:
        """Keep a block's result, and return its planes."""
        if result.levels:
            self._keep_levels(block, result.levels)
        for places, content in ((self._probabilities, result.probabilities), (self._strands, result.strands)):
            places[block] = slice(len(self._packs), len(self._packs) + len(content))
            self._packs.append(np.frombuffer(content, np.uint8))
        self.located += result.given
        self.pad_errors = np.r_[self.pad_errors, result.pad_errors]
        self.firm_axes = np.r_[self.firm_axes, result.firm_axes]
        return result.found

    def block_at(self, row: int) -> Block:
        """The one whose core holds it."""
        return self._layout[bisect(self._layout, row, key=lambda block: block.core_start) - 1]

    def strands(self, block: Block) -> np.ndarray:
        return self._packs[self._strands[block]].view(POINT)

    def levels(self, rows: slice) -> Levels:
        """Each row from the block whose core holds it."""
        parts = [
            self._levels_in(block, max(rows.start, block.core_start), min(rows.stop, block.core_stop))
            for block in self._layout
            if block.core_start < rows.stop and block.core_stop > rows.start
        ]
        none = Levels(*(store[:0] for store in self._levels))
        return Levels(*map(np.concatenate, zip(none, *parts, strict=True)))

    def rows_of(self, part: Block) -> KeptRows:
        """Of a block, or of a `Block.part`."""
        block = self.block_at(part.core_start)
        probabilities = unpack(self._packs[self._probabilities[block]].tobytes(), [Probabilities])
        rows = slice(part.start - block.start, part.stop - block.start)
        return KeptRows(
            self._levels_in(block, part.start, part.stop), Probabilities(*(one[rows] for one in probabilities))
        )

    def for_a_worker(self, block: Block) -> Callable[[], KeptRows]:
        """`rows_of` a whole block, with the work left to whoever calls it."""
        levels = self._levels_in(block, block.start, block.stop) if block in self._level_starts else self._task(block)
        return partial(_whole_block, levels, self._packs[self._probabilities[block]].tobytes())

    def _levels_in(self, block: Block, start: int, stop: int) -> Levels:
        if block not in self._level_starts:
            self._keep_levels(block, block_levels(self._task(block))[1])
        offset = self._level_starts[block] - block.start
        return Levels(*(store[offset + start : offset + stop] for store in self._levels))

    def _keep_levels(self, block: Block, levels: Levels) -> None:
        start = len(self._levels[0])
        for store, rows in zip(self._levels, levels, strict=True):
            store.append(rows)
        self._level_starts[block] = start


def _whole_block(levels: Levels | PlaneTask, probabilities: bytes) -> KeptRows:
    return KeptRows(
        levels if isinstance(levels, Levels) else block_levels(levels)[1], unpack(probabilities, [Probabilities])
    )
