"""What the trials of a check come to: a table, and a few plain lines."""

import numpy as np
from scipy.optimize import isotonic_regression

from fmi.checking.trials import Outcome
from fmi.interpretation.whole_well import Zones
from fmi.pores.label import Label

WHOLE_WELL = "whole well"
COLUMNS = "feature", "size_mm", "planted", "found", "area_ratio", "picked", "aperture_ratio", "zone"
RELIABLE = 0.9
_NOTABLY_DARK = 0.05  # of the wall
_CAVEAT = "It cannot tell whether what the run found is really pore: clay and pyrite are dark too."


def tally(results: np.ndarray, zones: Zones) -> list[dict]:
    """One row of `COLUMNS` for each size of each feature: in the whole well, and then in each zone."""
    rows = []
    for zone, top, bottom in [(WHOLE_WELL, -np.inf, np.inf), *zones]:
        inside = results[(results["depth"] >= top) & (results["depth"] < bottom)]
        for label, size in np.unique(inside[["label", "size"]]).tolist():
            own = inside[(inside["label"] == label) & (inside["size"] == size)]
            apertures = own["aperture"][np.isfinite(own["aperture"])]
            picked = int(own["picked"].sum()) if label == Label.FRACTURE else None
            counts = Label(label).name.lower(), float(f"{1000 * size:.3g}"), len(own), int(own["found"].sum())
            aperture = round(float(np.median(apertures)), 3) if apertures.size else None
            rows.append(
                dict(zip(COLUMNS, (*counts, round(own["area"].mean(), 3), picked, aperture, zone), strict=True))
            )
    return rows


def series(rows: list[dict], feature: str, zone: str = WHOLE_WELL) -> np.ndarray:
    """(4, sizes): the size, the counts planted and found, and the area ratio."""
    own = [[row[name] for name in COLUMNS[1:5]] for row in rows if (row["feature"], row["zone"]) == (feature, zone)]
    return np.reshape(own, (-1, 4)).T


def reliable_size(size: np.ndarray, planted: np.ndarray, found: np.ndarray) -> float:
    """The size from which nine in ten are found, as far as the share rises with size; infinite if there is none."""
    share = isotonic_regression(found / planted, weights=planted).x
    if share[-1] < RELIABLE:
        return np.inf
    last = int(np.argmax(share >= RELIABLE))
    return float(np.exp(np.interp(RELIABLE, share[: last + 1], np.log(size[: last + 1]))))


def _how_often(name: str, figures: np.ndarray) -> str:
    size, planted, found, _ = figures
    if not size.size:
        return f"There was no room to plant {name}."
    if np.isfinite(least := reliable_size(size, planted, found)):
        aside = ", the least tried," if np.isclose(least, size[0]) else ""
        return f"{name.capitalize()} from {least:.2g} mm{aside} are found 9 times in 10."
    return f"Even {name} of {size[-1]:g} mm are found only {int(10 * min(found[-1] / planted[-1], 0.89))} times in 10."


def unsteady_intervals(outcomes: list[Outcome]) -> list[tuple[float, float, str]]:
    """Joined where they overlap."""
    joined: list[tuple[float, float, set[str]]] = []
    for top, bottom, name in sorted(one for outcome in outcomes for one in outcome.unsteady):
        if joined and top <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(bottom, joined[-1][1]), joined[-1][2] | {name}
        else:
            joined.append((top, bottom, {name}))
    return [(round(top, 4), round(bottom, 4), " and ".join(sorted(names))) for top, bottom, names in joined]


def plain_lines(rows: list[dict], outcomes: list[Outcome]) -> list[str]:
    vugs, fractures, length = series(rows, "vug"), series(rows, "fracture"), sum(one.length for one in outcomes)
    lines = [_how_often("vugs", vugs), _how_often("fractures", fractures)]
    if vugs.size:
        lines[0] += (
            f" Planted vug area comes back as {np.average(vugs[3], weights=vugs[1] * vugs[0] ** 2):.2f} of itself."
        )
    if apertures := [row["aperture_ratio"] for row in rows if row["zone"] == WHOLE_WELL and row["aperture_ratio"]]:
        lines[1] += f" Their apertures come back as {np.median(apertures):.2f} of themselves."
    unsteady = sum(bottom - top for top, bottom, _ in unsteady_intervals(outcomes))
    lines.append(f"{100 * unsteady / length:.0f} % of the length checked is unsteady.")
    if (dark := sum(one.too_dark * one.length for one in outcomes) / length) > _NOTABLY_DARK:
        lines[-1] += f" Nothing was planted in the {100 * dark:.0f} % of the wall that is too dark to show a pore."
    return [*lines, _CAVEAT]
