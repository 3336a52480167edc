"""The course of a trace beside its sinusoid, and where it shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fmi.core.geometry import TAU, Sinusoid
from fmi.planes.path_loops import equal_steps


@dataclass(frozen=True)
class Path:
    """A sinusoid cut into cells of equal length."""

    sinusoid: Sinusoid
    edges: np.ndarray  # theta of the cells' ends
    wander: np.ndarray  # metres at right angles to the sinusoid, positive downward
    measured: np.ndarray
    hit: np.ndarray  # a point of the trace lies in the cell
    visible: np.ndarray  # the cell belongs to a stretch along which the trace exists
    significance: float = 0.0  # log-likelihood ratio of a trace against chance
    support: float = 0.0  # the network's mean probability along it
    pole_error: float = np.nan  # degrees

    @property
    def theta(self) -> np.ndarray:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def share(self, cells: np.ndarray) -> float:
        """The part of the measured circumference that these cells make."""
        width = (self.edges[1:] - self.edges[:-1]) * self.measured
        return float(width[cells].sum() / max(width.sum(), 1e-9))

    @cached_property
    def shown(self) -> float:
        """The `share` on which the trace exists and has points."""
        return self.share(self.hit & self.visible)

    @property
    def span(self) -> float:
        """The part of the whole circumference along which it exists, under pad gaps too."""
        return float(np.diff(self.edges)[self.visible].sum() / TAU)

    def cell_at(self, theta: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(self.edges, theta % TAU, side="right"), len(self.wander)) - 1

    def wander_at(self, theta: np.ndarray) -> np.ndarray:
        centres, wander = self.theta, self.wander
        centres = np.concatenate([centres[-1:] - TAU, centres, centres[:1] + TAU])
        return np.interp(theta % TAU, centres, np.concatenate([wander[-1:], wander, wander[:1]]))

    def nodes(self, radius: float, spacing: float) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """Depth, theta and angle of evenly spaced places on the visible trace, and the length that each stands for."""
        steps, length = equal_steps(plain(self.sinusoid), radius, spacing)
        theta = (steps[1:] + steps[:-1]) / 2
        theta = theta[self.visible[self.cell_at(theta)]]
        slope = self.sinusoid.slope(theta) / radius
        down = self.wander_at(theta) / np.sqrt(1 + slope * slope)
        return self.sinusoid.at(theta) + down, theta - down * slope / radius, np.arctan(slope), length


def whole_path(sinusoid: Sinusoid) -> Path:
    """A trace that keeps to its sinusoid all the way round."""
    return Path(sinusoid, np.array([0, TAU]), np.zeros(1), np.ones(1, bool), np.zeros(1, bool), np.ones(1, bool))


def plain(curve: Sinusoid) -> tuple[float, float, float]:
    """As kernels take it."""
    return float(curve.depth), float(curve.cos), float(curve.sin)
