"""What an analysis holds, for the tables and the edits that `Analysis` itself is built on."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fmi.calibration.fit import Fit
from fmi.core.geometry import Grid
from fmi.core.hole import Hole
from fmi.core.image import ImageLog
from fmi.core.store import RowSource, RowStore
from fmi.curves.windowed import Sums, Windows
from fmi.damage.artefacts import Artefact
from fmi.interpretation.whole_well import Interpretation
from fmi.io.edits import SignOff
from fmi.pipeline.first_pass import FirstPass
from fmi.planes.picks import Pick
from fmi.planes.sets import FractureSet
from fmi.pores.openings import MARKS, TRACE_FIELDS
from fmi.pores.voids import VugRule
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from petro.core.depth_shift import DepthShift
from petro.core.logs import LogTable


@dataclass
class Findings:
    """`Analysis` documents those that are public."""

    image: ImageLog
    grid: Grid
    hole: Hole
    scale: Scale
    settings: Settings  # with what was taken from the files filled in
    rules: list[VugRule]
    picks: list[Pick]
    sets: list[FractureSet]
    vugs: np.ndarray
    artefacts: list[Artefact]
    labels: RowStore
    sums: Sums
    windows: Windows
    curves: LogTable
    contrast_counts: np.ndarray
    signal_counts: RowSource  # a histogram for each of the consecutive windows
    first_pass: FirstPass
    traces: np.ndarray = field(default_factory=lambda: np.empty(0, TRACE_FIELDS))
    trace_marks: np.ndarray = field(default_factory=lambda: np.empty((0, MARKS, 2)))  # as in `Openings`
    marks_found: dict[int, bool] = field(default_factory=dict)  # as in `Corrected`
    scale_fit: Fit | None = None  # to the logs; it was used if `scale` is calibrated
    tie: dict[str, Any] | None = None  # as in the summary
    drifted: list[SignOff] = field(default_factory=list)  # those whose wall is not as it was approved
    interpretation: Interpretation = field(default_factory=Interpretation)

    @property
    def shift(self) -> DepthShift:
        """What puts the image's depths on the logs', as far as `run` has found it."""
        if "DEPTH_SHIFT" in self.curves:
            return DepthShift(self.curves.depth, self.curves["DEPTH_SHIFT"])
        return self.settings.merge.shift

    @property
    def depth_shift(self) -> float:
        """The mean of that, in metres."""
        return round(float(self.shift.added.mean()), 6)
