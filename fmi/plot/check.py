"""The picture of a check: the share of planted features that came back, by size."""

from matplotlib.figure import Figure

from fmi.checking.verdict import RELIABLE, WHOLE_WELL, series
from petro.plot.tracks import BLACK, GREY

_MOST_ZONES = 10  # as many as there are colours


def check_figure(rows: list[dict], lines: list[str]) -> Figure:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    figure.supxlabel("\n".join(lines), fontsize="medium", x=0.01, ha="left")
    zones = list(dict.fromkeys(row["zone"] for row in rows))[: 1 + _MOST_ZONES]
    for axes, (feature, measure) in zip(
        figure.subplots(1, 2), {"vug": "Diameter", "fracture": "Width"}.items(), strict=True
    ):
        for zone in zones:
            size, planted, found, _ = series(rows, feature, zone)
            style = (BLACK, 2) if zone == WHOLE_WELL else (None, 0.8)
            axes.plot(size, found / planted, "o-", color=style[0], linewidth=style[1])
        axes.axhline(RELIABLE, color=GREY, linestyle="dotted")
        axes.set(ylim=(0, 1.03), xlabel=f"{measure} (mm)", ylabel="Share found", title=f"Planted {feature}s")
        if (size := series(rows, feature)[0]).size:
            axes.set_xscale("log")
            axes.set_xticks(size, [f"{one:g}" for one in size])
            axes.minorticks_off()
    if len(zones) > 1:
        axes.legend(axes.lines[: len(zones)], zones)
    return figure
