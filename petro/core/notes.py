"""What a run has to tell its user besides the results."""

from collections.abc import Callable
from dataclasses import dataclass, field

Progress = Callable[[str, int, int], None]
"""Called with the name of a stage, the steps done and the steps in all."""


def no_progress(stage: str, done: int, total: int) -> None:
    """The `Progress` of a silent run."""


@dataclass
class Notes:
    """What a run has to tell besides its results. Pass one to the functions that take it, and read it afterwards.

    Attributes
    ----------
    assumptions : list of str
        The guesses that were made.
    warnings : list of str
        Doubts about the input or the results.
    left_out : dict of str to str
        Why each curve that could not be computed is absent.
    routine : list of str
        Those of the `assumptions` that are usual defaults, and no guess at a file. The commands only count them.
    """

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    routine: list[str] = field(default_factory=list)

    def assume(self, message: str, *, routine: bool = False) -> None:
        """Record a guess, once. A `routine` one is a usual default."""
        if message not in self.assumptions:
            self.assumptions.append(message)
            self.routine += [message] * routine

    def warn(self, message: str) -> None:
        """Record a warning, once."""
        if message not in self.warnings:
            self.warnings.append(message)

    def leave_out(self, reason: str, *curves: str) -> None:
        """Record why these curves are absent. The first reason given for a curve is kept."""
        for curve in curves:
            self.left_out.setdefault(curve, reason)
