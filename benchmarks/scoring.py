"""Comparing what was found with the truth."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

from fmi.core.filters import morph
from fmi.core.geometry import angle_between, pole
from fmi.planes.matching import pair_planes
from fmi.planes.picks import BED, HEALED_FRACTURE, OPEN_FRACTURE
from fmi.pores.labelling import Label

PIXEL_TOLERANCE = 3
DEPTH_TOLERANCE = 0.05  # metres
ANGLE_TOLERANCE = 6.0  # degrees


def angle(first: Any, second: Any) -> float:
    """Degrees between two planes, each of which has an apparent dip and azimuth."""
    return float(angle_between(*(pole(one.apparent_dip, one.apparent_azimuth) for one in (first, second))))


def pair_up(picks: Sequence[Any], truth: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Picks and true planes within both tolerances, one to one."""
    ours, theirs = (
        np.reshape([(one.depth, one.apparent_dip, one.apparent_azimuth) for one in side], (-1, 3))
        for side in (picks, truth)
    )
    return [(picks[i], truth[j]) for i, j in pair_planes(ours, theirs, DEPTH_TOLERANCE, ANGLE_TOLERANCE)]


def of_type(planes: Sequence[Any], *types: str) -> list[Any]:
    return [plane for plane in planes if plane.type in types]


def iou(labels: np.ndarray, truth: np.ndarray) -> float:
    ours, theirs = (labels == Label.VUG) & (truth != Label.NOT_MEASURED), truth == Label.VUG
    return float((ours & theirs).sum() / max((ours | theirs).sum(), 1))


def near(mask: np.ndarray, pixels: int) -> np.ndarray:
    return morph(mask, cv2.MORPH_DILATE, 2 * pixels + 1, 2 * pixels + 1, cv2.MORPH_ELLIPSE)


def pixel_figures(labels: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """Traces and pores pixel by pixel, within `PIXEL_TOLERANCE`, so that cracks which follow no plane count."""
    seen = truth != Label.NOT_MEASURED
    ours, theirs = (labels == Label.FRACTURE) & seen, truth == Label.FRACTURE
    our_pores, their_pores = (np.isin(one, (Label.VUG, Label.FRACTURE)) & seen for one in (labels, truth))
    hits = {
        "trace recall": near(ours, PIXEL_TOLERANCE)[theirs],
        "trace precision": near(their_pores, PIXEL_TOLERANCE)[ours],
        "false pore area": (our_pores & ~near(their_pores, PIXEL_TOLERANCE))[seen],
    }
    return {name: float(hit.mean()) if hit.size else np.nan for name, hit in hits.items()}


class Tally:
    """Figures pooled over wells."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.pole_errors: list[float] = []
        self.aperture_errors: list[float] = []
        self.ious: list[float] = []

    def add(self, picks: Sequence[Any], truth: Sequence[Any], labels: np.ndarray, true_labels: np.ndarray) -> None:
        for kind in (OPEN_FRACTURE, HEALED_FRACTURE, BED):
            found, true = of_type(picks, kind), of_type(truth, kind)
            pairs = pair_up(found, true)
            self.counts.update({f"{kind} found": len(found), f"{kind} true": len(true), f"{kind} right": len(pairs)})
            if kind == OPEN_FRACTURE:
                self.pole_errors += [angle(*pair) for pair in pairs]
                self.aperture_errors += [abs(pick.aperture_mm / plane.aperture_mm - 1) for pick, plane in pairs]
        beds = of_type(truth, BED, "faint_bed")
        for pick in (
            of_type(picks, BED) if beds else ()
        ):  # the truth lists no laminae, so a pick is right if it is parallel
            nearest = min(beds, key=lambda bed: abs(bed.depth - pick.depth))
            self.counts["bed parallel"] += angle(pick, nearest) <= ANGLE_TOLERANCE
        damage = true_labels == Label.ARTEFACT
        self.counts["damage"] += int(damage.sum())
        self.counts["damage as pore"] += int(np.isin(labels[damage], (Label.VUG, Label.FRACTURE)).sum())
        if (true_labels == Label.VUG).any():
            self.ious.append(iou(labels, true_labels))

    def figures(self) -> dict[str, float]:
        count = self.counts

        def share(part: float, whole: float) -> float:
            return part / whole if whole else np.nan

        def f1(kind: str) -> float:
            return share(2 * count[f"{kind} right"], count[f"{kind} found"] + count[f"{kind} true"])

        return {
            "open F1": f1(OPEN_FRACTURE),
            "healed F1": f1(HEALED_FRACTURE),
            "pole error": float(np.median(self.pole_errors or [np.nan])),
            "aperture error": float(np.median(self.aperture_errors or [np.nan])),
            "bed recall": share(count["bed right"], count["bed true"]),
            "bed precision": share(count["bed parallel"], count["bed found"]),
            "mean IoU": float(np.mean(self.ious or [np.nan])),
            "least IoU": min(self.ious, default=np.nan),
            "damage as pore": share(count["damage as pore"], count["damage"]),
        }

    def __str__(self) -> str:
        return ", ".join(f"{name} {value:.3f}" for name, value in self.figures().items() if not np.isnan(value))
