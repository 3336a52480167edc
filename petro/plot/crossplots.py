"""Crossplots. Each draws on the axes it is given, and `CROSSPLOTS` says what it needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from petro.core.flags import UNSOUND
from petro.core.logs import LogTable
from petro.core.resample import interpolate
from petro.models.lithology import MINERALS, WATER
from petro.models.rock_types import THROAT_LIMITS, permeability_at_r35
from petro.plot.log_composite import TYPE_COLOURS
from petro.plot.tracks import BLACK, BLUE, GREEN, ORANGE, VERMILION, plain_log_labels
from petro.stages.calibration import core_m
from petro.stages.evaluation import Evaluation


@dataclass(frozen=True)
class PlotData:
    logs: LogTable
    result: Evaluation
    core: LogTable | None

    def __getitem__(self, name: str) -> np.ndarray:
        return self.result.curves[name] if name in self.result.curves else self.logs.get(name)

    def has(self, needs: str) -> bool:
        if needs == "PLUGS":
            return self.result.plugs is not None and np.isfinite(self.result.plugs["ROCK_TYPE"]).any()
        if needs == "CORE_M":
            return self.core is not None and np.isfinite(core_m(self.core)).any() and "M" in self.result.curves
        return bool(np.isfinite(np.sum([self[name] for name in needs.split()], axis=0)).any())


def _points(axes: Axes, data: PlotData, x: np.ndarray, y: np.ndarray) -> None:
    """Coloured by shale volume where there is one."""
    if "VSH" in data.result.curves:
        points = axes.scatter(x, y, c=data["VSH"], s=7, cmap="cividis", vmin=0, vmax=1, linewidths=0)
        axes.figure.colorbar(points, ax=axes, label="VSH (v/v)")
    else:
        axes.scatter(x, y, color=BLUE, s=7, linewidths=0)


def _neutron_density(axes: Axes, data: PlotData) -> None:
    _points(axes, data, data["NPHI"], data["RHOB"])
    porosity = np.linspace(0, 0.4, 5)
    for (name, mineral), colour in zip(MINERALS.items(), (BLUE, VERMILION, ORANGE, GREEN), strict=True):
        share = porosity[:1] if name == "anhydrite" else porosity
        neutron, density = (
            solid + share * (pore - solid) for solid, pore in ((mineral.neutron, 1), (mineral.density, WATER.density))
        )
        axes.plot(neutron, density, ".-", color=colour, linewidth=1, label=name.title())
    axes.set(title="Neutron and density; a dot every 0.1 of porosity", xlabel="NPHI (v/v)", ylabel="RHOB (g/cm3)")
    axes.set(xlim=(-0.07, 0.5), ylim=(3.05, 1.9))


def _gamma_neutron(axes: Axes, data: PlotData) -> None:
    _points(axes, data, data["NPHI"], data["GR"])
    shale = data.result.settings.shale
    for line, label, colour in ((shale.gr_clean, "Clean line", BLUE), (shale.gr_shale, "Shale line", VERMILION)):
        axes.axhline(line or 0, color=colour, linewidth=1, label=f"{label}, {line:g} API")
    axes.set(
        title="Gamma ray and neutron", xlabel="NPHI (v/v)", ylabel="GR (API)", ylim=(0, 1.6 * (shale.gr_shale or 100))
    )


def _pickett(axes: Axes, data: PlotData) -> None:
    _points(axes, data, data["RT"], np.where(data["PHIT"] > 0, data["PHIT"], np.nan))
    rw, m = (data.result.curves.mean(name) for name in ("RW", "M"))
    options, porosity = data.result.settings.saturation, np.array([0.01, 1])
    if rw and m:
        for water, style in ((1, "-"), (0.5, "--"), (0.25, ":")):
            axes.plot(
                options.a * rw / porosity**m / water**options.n,
                porosity,
                style,
                color=BLACK,
                linewidth=1,
                label=f"Sw {water:g}",
            )
    lines = f"lines for Rw {rw:.3g} ohm.m and the mean m, {m:.2f}" if rw and m else "give water.rw for saturation lines"
    axes.set(
        title=f"Pickett plot; {lines}",
        xlabel="RT (ohm.m)",
        ylabel="PHIT (v/v)",
        xscale="log",
        yscale="log",
        ylim=(0.01, 1),
    )
    for axis in (axes.xaxis, axes.yaxis):
        plain_log_labels(axis)


def _one_to_one(axes: Axes, x: np.ndarray, y: np.ndarray, tolerance: float) -> None:
    axes.scatter(x, y, color=BLUE, s=12, linewidths=0)
    values = np.r_[x[np.isfinite(x)], y[np.isfinite(x + y)]]
    ends = np.array([values.min() - tolerance, values.max() + tolerance]) if values.size else np.array([0, 1])
    axes.plot(ends, ends, color=BLACK, linewidth=1, label="Equal")
    axes.fill_between(
        ends, ends - tolerance, ends + tolerance, color=BLACK, alpha=0.1, linewidth=0, label=f"Within {tolerance:g}"
    )
    axes.set(xlim=ends, ylim=ends)


def _m_against_core(axes: Axes, data: PlotData) -> None:
    assert data.core
    _one_to_one(axes, core_m(data.core), interpolate(data.logs.depth, data["M"], data.core.depth), 0.1)
    axes.set(title="Cementation exponent; these points were in the fit", xlabel="m of core", ylabel="M of logs")


def _secondary_porosity(axes: Axes, data: PlotData) -> None:
    clean = ~UNSOUND.is_set(data["FLAG"]) & np.isfinite(data["PHI2_IMG"])
    _one_to_one(axes, data["PHI2_LOG"][clean], data["PHI2_IMG"][clean], data.result.settings.merge.agreement)
    agreement = "" if data.result.agreement is None else f": {data.result.agreement:.0%} agree"
    axes.set(title=f"Secondary porosity in clean rock{agreement}", xlabel="PHI2_LOG (v/v)", ylabel="PHI2_IMG (v/v)")


def _rock_types(axes: Axes, data: PlotData) -> None:
    plugs, porosity = data.result.plugs, np.linspace(0.002, 0.45, 100)
    assert plugs
    measured = np.where(np.isfinite(plugs["CORE_POROSITY"]), plugs["CORE_POROSITY"], plugs["POROSITY"])
    for number, colour in TYPE_COLOURS.items():
        if (own := plugs["ROCK_TYPE"] == number).any():
            axes.scatter(measured[own], plugs["CORE_PERM"][own], 9, colour, linewidths=0, label=f"Type {number}")
    for radius in THROAT_LIMITS:
        limit = permeability_at_r35(radius, porosity)
        axes.plot(porosity, limit, color=BLACK, linewidth=0.5)
        axes.annotate(f"{radius:g} um", (porosity[-1], limit[-1]), ha="right", va="bottom")
    axes.set(title="Plugs by Winland's R35", xlabel="Porosity (v/v)", ylabel="Permeability (mD)", yscale="log")
    axes.set(xlim=(0, 0.45), ylim=(0.001, 10000))
    plain_log_labels(axes.yaxis)


CROSSPLOTS: dict[str, tuple[str, Callable[[Axes, PlotData], None]]] = {
    "neutron_density": ("NPHI RHOB", _neutron_density),
    "gamma_neutron": ("NPHI GR", _gamma_neutron),
    "pickett": ("RT PHIT", _pickett),
    "m_against_core": ("CORE_M", _m_against_core),
    "secondary_porosity": ("PHI2_LOG PHI2_IMG", _secondary_porosity),
    "rock_types": ("PLUGS", _rock_types),
}
