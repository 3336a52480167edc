"""What each block of the first pass hands on to the second, in temporary files."""

from collections.abc import Callable

import numpy as np

from fmi.engine.tasks import KeptRows, Levels, PlaneResult
from fmi.network.names import Chances
from fmi.planes.plane import Plane
from fmi.traces.points import POINT
from fmi.wall.image import Block
from fmi.wall.levelling import PAD_ERROR
from fmi.wall.store import RowStore


class Kept:
    """A stored result lacks its `Levels`, which are large and quick to make: `level` makes them when they are read."""

    def __init__(self, columns: int, level: Callable[[Block], Levels]) -> None:
        self._levels = [RowStore((columns,), kind) for kind in (np.float32, np.uint8, np.int8)]
        self._level, self._lacking = level, list[Block]()
        self._chances = RowStore((len(Chances._fields), columns), np.uint8)
        self._strands, self._ends = RowStore((), POINT), [0]
        self.located: list[Plane] = []
        self.pad_errors = np.empty(0, PAD_ERROR)

    def add(self, result: PlaneResult, block: Block) -> list[Plane]:
        """Keep a block's result, and return its planes."""
        if result.levels:
            self._put(block, result.levels)
        else:
            self._lacking.append(block)
        self._chances.append(result.chances.transpose(1, 0, 2))
        self._strands.append(result.strands)
        self._ends.append(self._ends[-1] + len(result.strands))
        self.located += result.given
        self.pad_errors = np.r_[self.pad_errors, result.pad_errors]
        return result.found

    def strands(self, block: int) -> np.ndarray:
        return self._strands[self._ends[block] : self._ends[block + 1]]

    def levels(self, rows: slice) -> Levels:
        for block in [one for one in self._lacking if one.core_start < rows.stop and one.core_stop > rows.start]:
            self._put(block, self._level(block))
            self._lacking.remove(block)
        return Levels(*(store[rows] for store in self._levels))

    def rows_of(self, block: Block) -> KeptRows:
        rows = slice(block.start, block.stop)
        return KeptRows(self.levels(rows), self._chances[rows])

    def _put(self, block: Block, levels: Levels) -> None:
        for store, rows in zip(self._levels, levels, strict=True):
            store.put(block.core_start, rows)
