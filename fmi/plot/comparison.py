"""Two sets of picks on the same stereonets."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from fmi.plot.composite import PICK_STYLES
from petro.core.orientation import pole_on_net
from petro.plot.tracks import BLACK, GREY

_MANY = 300  # poles, which are then drawn smaller


def comparison_figure(
    names: Sequence[str], planes: Sequence[np.ndarray], types: Sequence[np.ndarray], pairs: np.ndarray, angles: str
) -> Figure:
    """The first three hold ours, then the reference. Planes are rows of depth, dip and azimuth."""
    figure = Figure(figsize=(12, 5), layout="constrained")
    figure.suptitle(f"Poles of {angles} dips: equal area, lower hemisphere. A line joins each pair.")
    nets = figure.subplots(1, 3, subplot_kw={"projection": "polar", "theta_offset": np.pi / 2, "theta_direction": -1})
    ours, theirs = (np.transpose(pole_on_net(one[:, 1], one[:, 2])) for one in planes)
    for net, (kind, (colour, marker, label)) in zip(nets, PICK_STYLES.items(), strict=True):
        own, other, paired = ours[types[0] == kind], theirs[types[1] == kind], pairs[types[0][pairs[:, 0]] == kind]
        size = 5 if max(len(own), len(other)) < _MANY else 2
        ends = np.stack([ours[paired[:, 0]], theirs[paired[:, 1]], np.full((len(paired), 2), np.nan)], axis=1)
        is_across = (np.cos(ends[:, 0, 0] - ends[:, 1, 0]) < 0) & (ends[:, 0, 1] > 0.5)  # upright, on opposite rims
        net.plot(*ends[~is_across].reshape(-1, 2).T, color=GREY, linewidth=0.6)
        net.plot(*own.T, marker, color=colour, markersize=size, label=f"{names[0]}: {len(own)}")
        net.plot(*other.T, "+", color=BLACK, markersize=1.4 * size, label=f"{names[1]}: {len(other)}")
        net.set_rgrids(pole_on_net(np.array([30, 60]), np.zeros(2))[1], ["30", "60"])
        net.set_thetagrids([0, 90, 180, 270], list("NESW") if angles == "true" else ["0", "90", "180", "270"])
        net.set(ylim=(0, 1), title=f"{label}s, {len(paired)} paired")
        net.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), frameon=False)
    return figure
