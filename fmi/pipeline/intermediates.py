"""What each block of the first pass hands on to the second, halo and all, in temporary files."""

from bisect import bisect
from collections.abc import Callable
from functools import partial

import numpy as np

from fmi.core.image import Block
from fmi.core.store import RowStore
from fmi.parallel.packing import unpack
from fmi.pipeline.tasks import BlockRows, ConditionedRows, PlaneResult, PlaneTask, condition_block
from fmi.planes.plane import Plane
from fmi.preprocessing.levelling import PAD_ERROR
from fmi.segmentation.classes import Probabilities
from fmi.traces.points import POINT


class IntermediateStore:
    """A cached result lacks its `ConditionedRows`, which are large and quick to make again from its `task`."""

    def __init__(self, layout: list[Block], columns: int, task: Callable[[Block], PlaneTask]) -> None:
        self._layout, self._task = layout, task
        self._conditioned = [RowStore((columns,), kind) for kind in (np.float32, np.uint8, np.int8)]
        self._starts: dict[Block, int] = {}
        self._packs = RowStore((), np.uint8)
        self._probabilities, self._branches = dict[Block, slice](), dict[Block, slice]()  # their places among those
        self.located: list[Plane] = []
        self.pad_errors, self.firm_axes = np.empty(0, PAD_ERROR), np.empty(0, complex)

    def add(self, result: PlaneResult, block: Block) -> list[Plane]:
        """Keep a block's result, and return its planes."""
        if result.conditioned:
            self._keep_conditioned(block, result.conditioned)
        for places, content in ((self._probabilities, result.probabilities), (self._branches, result.branches)):
            places[block] = slice(len(self._packs), len(self._packs) + len(content))
            self._packs.append(np.frombuffer(content, np.uint8))
        self.located += result.given
        self.pad_errors = np.r_[self.pad_errors, result.pad_errors]
        self.firm_axes = np.r_[self.firm_axes, result.firm_axes]
        return result.found

    def block_at(self, row: int) -> Block:
        """The one whose interior holds it."""
        return self._layout[bisect(self._layout, row, key=lambda block: block.interior_start) - 1]

    def branches(self, block: Block) -> np.ndarray:
        return self._packs[self._branches[block]].view(POINT)

    def conditioned(self, rows: slice) -> ConditionedRows:
        """Each row from the block whose interior holds it."""
        parts = [
            self._conditioned_in(block, max(rows.start, block.interior_start), min(rows.stop, block.interior_stop))
            for block in self._layout
            if block.interior_start < rows.stop and block.interior_stop > rows.start
        ]
        none = ConditionedRows(*(store[:0] for store in self._conditioned))
        return ConditionedRows(*map(np.concatenate, zip(none, *parts, strict=True)))

    def rows_of(self, part: Block) -> BlockRows:
        """Of a block, or of a `Block.part`."""
        block = self.block_at(part.interior_start)
        probabilities = unpack(self._packs[self._probabilities[block]].tobytes(), [Probabilities])
        rows = slice(part.start - block.start, part.stop - block.start)
        return BlockRows(
            self._conditioned_in(block, part.start, part.stop), Probabilities(*(one[rows] for one in probabilities))
        )

    def for_a_worker(self, block: Block) -> Callable[[], BlockRows]:
        """`rows_of` a whole block, with the work left to whoever calls it."""
        conditioned = (
            self._conditioned_in(block, block.start, block.stop) if block in self._starts else self._task(block)
        )
        return partial(_whole_block, conditioned, self._packs[self._probabilities[block]].tobytes())

    def _conditioned_in(self, block: Block, start: int, stop: int) -> ConditionedRows:
        if block not in self._starts:
            self._keep_conditioned(block, condition_block(self._task(block))[1])
        offset = self._starts[block] - block.start
        return ConditionedRows(*(store[offset + start : offset + stop] for store in self._conditioned))

    def _keep_conditioned(self, block: Block, conditioned: ConditionedRows) -> None:
        start = len(self._conditioned[0])
        for store, rows in zip(self._conditioned, conditioned, strict=True):
            store.append(rows)
        self._starts[block] = start


def _whole_block(conditioned: ConditionedRows | PlaneTask, probabilities: bytes) -> BlockRows:
    return BlockRows(
        conditioned if isinstance(conditioned, ConditionedRows) else condition_block(conditioned)[1],
        unpack(probabilities, [Probabilities]),
    )
