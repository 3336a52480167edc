"""The conventional logs, as the steps of an image run need them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fmi.settings import Settings
from petro.core.depth_shift import DepthShift
from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.models.triple_porosity import find_depth_shift
from petro.stages.evaluation import evaluate
from petro.stages.merge import LEAST_CORRELATION


@dataclass(frozen=True)
class WellLogs:
    logs: LogTable
    settings: Settings
    tie: LogTable | None = None  # holds the curve that `vugs.tie` names, where the logs do not

    @cached_property
    def evaluated(self) -> LogTable:
        """What the logs give with no image."""
        return evaluate(self.logs, None, self.settings).curves

    def with_settings(self, settings: Settings) -> "WellLogs":
        """Evaluating the logs again takes time, so it is the same object unless the shift has changed."""
        return self if settings.merge == self.settings.merge else replace(self, settings=settings)

    def without(self, flags: Flag, values: np.ndarray) -> np.ndarray:
        """A curve at the logs' depths, with no value where any of these bits is set."""
        return np.where(flags.is_set(self.evaluated["FLAG"]), np.nan, values)

    def shift(self, depth: np.ndarray, from_image: np.ndarray, from_logs: np.ndarray) -> DepthShift:
        """The depth shift that is given; with the one at which these curves match best, if a search is asked for."""
        merge = self.settings.merge
        if not merge.find_shift_m:
            return merge.shift
        found, correlation = find_depth_shift(
            merge.shift.to_logs(depth), from_image, self.logs.depth, from_logs, reach=merge.find_shift_m
        )
        return DepthShift.of(merge.depth_shift_m + found * (correlation >= LEAST_CORRELATION), merge.depth_ties)
