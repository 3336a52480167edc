"""Pictures of the rock physics: modelled against measured logs, and a velocity-porosity template."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.plot.log_composite import (
    FRACTURE_COLOUR,
    MATRIX_COLOUR,
    POROSITY_STEPS,
    VUG_COLOUR,
    gamma_track,
    line,
    stacked,
)
from petro.plot.tracks import BLACK, GREEN, GREY, ORANGE, PURPLE, Series, Track, draw_tracks, plot_style, round_up
from petro.rockphysics.models import Rock, xu_payne
from petro.rockphysics.prediction import Prediction

_KINDS = (
    ("PHI_CLAY", "Clay", GREY),
    ("PHI_REF", "Reference", MATRIX_COLOUR),
    ("PHI_STIFF", "Stiff", VUG_COLOUR),
    ("PHI_CRACK", "Cracks", FRACTURE_COLOUR),
)


def _tracks(logs: LogTable, result: Prediction) -> list[Track]:
    curves = result.curves
    limits: tuple[float, float]
    tracks = [gamma_track(logs, curves)]
    for name, limits, how in (("VP", (2500, 7500), "Fitted"), ("VS", (1000, 4500), "Predicted")):
        series = line(curves, name, "Measured", limits, BLACK) + line(curves, f"{name}_MODEL", how, limits, ORANGE)
        tracks.append(
            Track(f"{name.title()} (m/s)", 1.3, series + line(curves, f"{name}_IMG", "From image", limits, GREEN))
        )
    limits = (0, round_up(np.asarray(result.rock.porosity), POROSITY_STEPS[2:]))
    tracks.append(Track("Pore types (v/v)", 1.2, stacked(curves, _KINDS, limits)))
    for name, label, colour in _KINDS[2:] if "VP_IMG" in curves else ():
        limits = (0, round_up(np.r_[curves[name], curves[f"{name}_IMG"]], POROSITY_STEPS))
        series = line(curves, name, "Sonic", limits, colour) + line(curves, f"{name}_IMG", "Image", limits, GREEN)
        tracks.append(Track(f"{label} (v/v)", 0.8, series))
    tracks.append(Track("Aspect ratio", 0.9, line(curves, "ASPECT", "ASPECT", (0.001, 1), BLACK, logarithmic=True)))
    doubtful = (Flag.NO_FIT | Flag.OUT_OF_RANGE).is_set(curves["FLAG"]).astype(float)
    return [
        *tracks,
        Track("Flagged", 0.45, [Series("", curves.depth, doubtful, (0, 1), PURPLE, fill_from=0 * doubtful)]),
    ]


def _template(axes: Axes, result: Prediction) -> None:
    """Xu-Payne lines for the well's median mineral and fluid, without clay pores."""
    rock, vp = result.rock, result.curves["VP"]
    k, mu, usual_porosity, k_fluid, density, _ = (float(np.nanmedian(column)) for column in rock)
    porosity = np.linspace(0, min(round_up(np.asarray(rock.porosity), POROSITY_STEPS[2:]), 0.6), 60)
    grains = (density - usual_porosity) / max(1 - usual_porosity, 0.1)
    typical = Rock(k, mu, porosity, k_fluid, grains + porosity * (1 - grains))
    axes.scatter(rock.porosity, vp, color=GREY, s=6, linewidths=0, label="Measured")
    for stiff, cracks, colour, style in (
        (1.0, 0, VUG_COLOUR, "-"), (0.5, 0, VUG_COLOUR, "--"), (0, 0, BLACK, "-"), (0, 0.2, FRACTURE_COLOUR, "--"),
        (0, 1.0, FRACTURE_COLOUR, "-"),
    ):  # fmt: skip
        label = f"{stiff:.0%} stiff" if stiff else f"{cracks:.0%} cracks" if cracks else "Reference pores"
        model = xu_payne(typical, stiff * porosity, cracks * porosity, result.shapes)
        axes.plot(porosity, model.vp, style, color=colour, linewidth=1, label=label)
    axes.set(title="Xu-Payne template for the well's median mineral", xlabel="PHIT (v/v)", ylabel="Vp (m/s)")
    axes.set_xlim(0, porosity[-1])
    axes.legend(loc="upper right")


def save_elastic_plots(folder: Path, logs: LogTable, result: Prediction) -> None:
    folder.mkdir(exist_ok=True)
    curves = result.curves
    with plot_style():
        figure, (top, bottom) = Figure(figsize=(12, 11.7)), curves.depth[[0, -1]]
        title = f"{curves.well or 'Rock physics'}: {result.figures['model']}"
        draw_tracks(figure, _tracks(logs, result), top, max(bottom, top + 0.1), curves.depth_unit, title)
        figure.savefig(folder / "elastic.png", dpi=120)
        figure = Figure(figsize=(6, 5))
        _template(figure.add_axes((0.11, 0.1, 0.84, 0.83)), result)
        figure.savefig(folder / "template.png", dpi=120)
