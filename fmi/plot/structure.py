"""The page of stress and structure."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fmi.analysis.analyse import Analysis
from fmi.interpretation.stress import TO_SHMAX
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.plot.composite import PICK_STYLES
from petro.core.units import METRES_PER
from petro.plot.tracks import BLACK, ORANGE, VERMILION

_EDGES = np.radians(np.arange(0, 361, 10))
_DAMAGE = {"breakout": (ORANGE, "Breakouts"), "induced_fracture": (BLACK, "Induced fractures")}


def _rose(axes: Axes, title: str, groups: Sequence[tuple[str, str, np.ndarray]], shmax: float) -> None:
    """Each group is a label, a colour, and rows of axis and weight."""
    stacked = np.zeros(len(_EDGES) - 1)
    for label, colour, rows in groups:
        if len(rows):
            half = np.histogram(np.radians(rows[:, 0] % 180), _EDGES[:19], weights=rows[:, 1])[0]
            some = (sums := np.tile(half, 2)) > 0
            axes.bar(_EDGES[:-1][some], sums[some], _EDGES[1], stacked[some], align="edge", color=colour, label=label)
            stacked = stacked + sums
    reach = stacked.max() or 1
    if np.isfinite(shmax):
        axes.plot(np.radians([shmax, shmax, shmax + 180]), [reach, 0, reach], "--", color=VERMILION, label="SHmax")
    axes.set(ylim=(0, reach), title=title, yticks=[])
    axes.set_xticks(np.radians([0, 90, 180, 270]), list("NESW"))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2, frameon=False)


def _damage_track(axes: Axes, analysis: Analysis, metres: float) -> None:
    found = analysis.interpretation
    for kind, (colour, _) in _DAMAGE.items():
        indicators = [one for one in found.indicators if one.type == kind]
        azimuth, top, bottom = np.reshape(
            [(one.shmax + TO_SHMAX[kind], one.top, one.bottom) for one in indicators], (-1, 3)
        ).T
        axes.vlines(azimuth % 180, top / metres, bottom / metres, colour, linewidth=3, capstyle="round")
    if np.isfinite(shmax := found.stress.azimuth):
        axes.axvline(shmax, color=VERMILION, linestyle="--")
    axes.set(xlim=(0, 180), xticks=range(0, 181, 45), title="Axis of damage", xlabel="Degrees from north")


def _dip_track(axes: Axes, analysis: Analysis, beds: np.ndarray, metres: float) -> None:
    axes.plot(beds[:, 1], beds[:, 0] / metres, ".", color=PICK_STYLES[BED][0], markersize=3)
    for one in analysis.interpretation.structure:
        axes.plot([one.dip] * 2, [one.top / metres, one.bottom / metres], "_-", color=BLACK, markersize=14)
        axes.text(one.dip + 3, (one.top + one.bottom) / 2 / metres, f"{one.dip:.0f}/{one.azimuth:03.0f}")
    axes.set(xlim=(0, 90), xticks=range(0, 91, 30), title="Dip of beds, and steady intervals", xlabel="Degrees")


def _walk_out(axes: Axes, analysis: Analysis, beds: np.ndarray, metres: float) -> None:
    """A step a bed, toward its dip. A change of structure is a bend."""
    steps = np.exp(1j * np.radians(90 - beds[:, 2]))
    path = np.cumsum(np.r_[0, steps])
    axes.plot(path.real, path.imag, color=PICK_STYLES[BED][0])
    for depth in {analysis.image.top, *(one.top for one in analysis.interpretation.structure)}:
        at = path[np.searchsorted(beds[:, 0], depth)]
        axes.plot(at.real, at.imag, "o", color=BLACK, markersize=3)
        axes.annotate(f"{depth / metres:.1f}", (at.real, at.imag), (4, 4), textcoords="offset points")
    axes.set(xticks=[], yticks=[], title="Walk-out of bed azimuths\nDownward; north is up")
    axes.set_aspect("equal", "datalim")


def structure_figure(analysis: Analysis) -> Figure:
    figure, found, unit = Figure(figsize=(11.7, 8.27)), analysis.interpretation, analysis.image.depth_unit
    stress, metres = found.stress, METRES_PER[unit]
    told = f"SHmax {stress.azimuth:03.0f}, quality {stress.quality}" if stress.quality != "E" else "no SHmax"
    figure.suptitle(f"Stress and structure of {analysis.curves.well or analysis.image.name}: {told}")
    cells = figure.add_gridspec(
        2, 4, left=0.03, right=0.98, top=0.9, bottom=0.07, wspace=0.45, hspace=0.3, width_ratios=(3, 2, 2, 3)
    )
    polar = {"projection": "polar", "theta_offset": np.pi / 2, "theta_direction": -1}
    damage = [
        (
            label,
            colour,
            np.array(
                [(one.shmax + TO_SHMAX[kind], one.bottom - one.top) for one in found.indicators if one.type == kind]
            ),
        )
        for kind, (colour, label) in _DAMAGE.items()
    ]
    strikes = [
        (f"{label}s", colour, np.array([(pick.true_azimuth + 90, 1) for pick in analysis.picks if pick.type == kind]))
        for kind in (OPEN_FRACTURE, HEALED_FRACTURE)
        for colour, _, label in [PICK_STYLES[kind]]
    ]
    _rose(figure.add_subplot(cells[0, 0], **polar), "Damage, by length", damage, stress.azimuth)
    _rose(figure.add_subplot(cells[1, 0], **polar), "Strike of fractures, by count", strikes, stress.azimuth)
    beds = np.reshape(
        [(one.depth, one.true_dip, one.true_azimuth) for one in analysis.picks if one.type == BED], (-1, 3)
    )
    first = figure.add_subplot(cells[:, 1], ylabel=f"Measured depth ({unit})")
    _damage_track(first, analysis, metres)
    _dip_track(figure.add_subplot(cells[:, 2], sharey=first), analysis, beds, metres)
    first.set_ylim((analysis.image.bottom + analysis.image.step) / metres, analysis.image.top / metres)
    first.ticklabel_format(axis="y", useOffset=False)
    _walk_out(figure.add_subplot(cells[:, 3]), analysis, beds, metres)
    return figure
