"""Finding the planes of one stretch of image: thin and wide traces, bed boundaries and laminae."""

import math
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from fmi.planes.bedding import Bedding
from fmi.planes.edges import Points, ridge_points, step_points
from fmi.planes.fabric import Lamina, find_laminae
from fmi.planes.sinusoids import Path, claim, find_sinusoids, follow, refit, whole_path
from fmi.planes.traces import Profile, cross_section, nodes
from fmi.wall.condition import Conditioned
from fmi.wall.filters import coarsen, grow, smooth
from fmi.wall.flatten import without_laminae
from fmi.wall.geometry import Grid, Sinusoid

THIN_SCALE = 0.0022  # metres
_WIDE_SCALE = 0.0065
_STEP_SCALE = 0.004
_STRONG_LAMINAE = 0.1  # their gradient, in signal units
_FAINT_TRACE = 0.25  # signal units
_PICKED_SIGNIFICANCE = 10.0  # enough where a person has already seen a trace
_UNSEEN_WIDTH = 0.005  # metres, for a picked trace that does not show
_CROSSING = 25.0  # degrees to the bedding
_BLIND = 0.5  # signal units under the ceiling of a clipped image, within which no open trace can show
_LAMINA_SPACING = 0.07  # metres between a lamina and the next bed pick
_LAMINA_CLARITY = 0.3


class Look(Enum):
    """How a plane shows. Whether a trace is a fracture depends on the bedding, and is decided later."""

    OPEN = "open"
    HEALED = "healed"
    STEP = "step"
    LAMINA = "lamina"
    FABRIC = "fabric"  # evidence of bedding, with no one lamina clear enough to pick

    @property
    def is_trace(self) -> bool:
        return self in (Look.OPEN, Look.HEALED)


@dataclass(frozen=True)
class Plane:
    sinusoid: Sinusoid
    look: Look
    quality: float
    visible_fraction: float
    path: Path | None = None
    profile: Profile | None = None


def find_bedding(planes: list[Plane], radius: float) -> Bedding:
    """The bedding that steps and fabric show. Thin traces have no say: parallel ones may be a fracture set."""
    evidence = [plane for plane in planes if not plane.look.is_trace]
    # A weak step may be the rims of vugs in a row, so it counts for very little.
    weights = [2 * plane.quality**4 if plane.look is Look.STEP else plane.quality**2 for plane in evidence]
    return Bedding.of([plane.sinusoid for plane in evidence], weights, radius)


@dataclass(frozen=True)
class _Search:
    """One set of edge points, and what a sinusoid among them must show."""

    points: Points
    look: Look
    measured: np.ndarray
    tile: int
    significance: float
    least_share: float

    def run(self, image: Conditioned, grid: Grid, max_dip: float) -> list[Plane]:
        def confirm(path: Path) -> Plane | None:
            plane = _measure(image, grid, path, self.points.scale, self.look)
            return plane if plane and _is_real(plane, self.significance) else None

        options = {"max_dip": max_dip, "significance": 0.8 * self.significance, "least_share": self.least_share}
        return find_sinusoids(self.points, self.measured, self.tile, confirm, **options)

    def forget(self, planes: list[Plane]) -> None:
        """Drop the points that traces found elsewhere account for."""
        for plane in planes:
            if plane.look.is_trace and plane.path and plane.profile:
                claim(self.points, plane.path, plane.profile.width / 2 + 2.5 * self.points.scale)


def find_planes(
    image: Conditioned,
    grid: Grid,
    *,
    ceiling: float = math.inf,
    max_dip: float = 85.0,
    edge_threshold: float = 2.0,
    significance: float = 27.0,
    least_visible: float = 0.3,
    least_coherence: float = 0.16,
) -> list[Plane]:
    """Every plane that the image shows, in order of depth. `ceiling` is the signal at which it was clipped."""
    can_darken = image.measured
    if ceiling < math.inf:
        can_darken = image.measured & (smooth(image.values, grid, 0.006) < ceiling - _BLIND)

    def thin_searches(values: np.ndarray, where: np.ndarray) -> list[_Search]:
        high, low = ridge_points(values, where, grid, grid.tile, scale=THIN_SCALE, threshold=edge_threshold)
        return [
            _Search(high, Look.OPEN, can_darken, grid.tile, significance, least_visible),
            _Search(low, Look.HEALED, image.measured, grid.tile, significance, least_visible),
        ]

    coarse, coarse_measured, coarse_grid, coarse_tile = coarse_image = coarsen(image.values, image.measured, grid)
    wide = ridge_points(*coarse_image, scale=_WIDE_SCALE, threshold=edge_threshold)
    steps = step_points(*coarse_image, scale=_STEP_SCALE, threshold=edge_threshold)
    searches = thin_searches(image.values, image.measured) + [
        # A coarse trace has fewer cells to show for itself, so it needs less significance but more of the wall.
        _Search(points, look, coarse_measured, coarse_tile, 0.8 * significance, max(least_visible, 0.45))
        for points, look in zip((*wide, *steps), (Look.OPEN, Look.HEALED, Look.STEP, Look.STEP), strict=True)
    ]
    planes: list[Plane] = []
    for search in searches:
        search.forget(planes)
        planes += search.run(image, grid, max_dip)

    boundaries = [plane.sinusoid for plane in planes if plane.look is Look.STEP]
    traces = draw_traces(
        [plane for plane in planes if plane.look.is_trace], coarse_grid, len(coarse), margin=0.01, widen=2.2
    )
    laminae = find_laminae(coarse, coarse_measured & ~traces, coarse_grid, coarse_tile, boundaries)
    planes += _lamina_planes(
        [one for one in laminae if one.coherence >= least_coherence and one.sinusoid.dip(grid.radius) <= max_dip],
        boundaries,
    )

    drowned = np.repeat(
        [one.coherence > 2 * least_coherence and one.contrast > _STRONG_LAMINAE for one in laminae], grid.tile
    )
    if drowned.any():  # strong laminae hide the traces that cross them: take them out, and look again
        rows, bedding = len(image.values), find_bedding(planes, grid.radius)
        across = replace(image, values=without_laminae(image.values, image.measured, bedding.by_row(grid, rows), grid))
        for search in thin_searches(across.values, image.measured & grow(drowned[:rows, None], grid, 0.4)):
            search.forget(planes)
            found = search.run(across, grid, max_dip)
            for plane, angle in zip(found, bedding.angle_to([plane.sinusoid for plane in found]), strict=True):
                own = (
                    plane.path
                    and angle > _CROSSING
                    and _measure(image, grid, plane.path, search.points.scale, plane.look)
                )
                if own and own.profile and own.profile.contrast > 0:
                    planes.append(own)
    return sorted(planes, key=lambda plane: plane.sinusoid.depth)


def trace_plane(image: Conditioned, grid: Grid, sinusoid: Sinusoid, look: Look, edge_threshold: float = 2.0) -> Plane:
    """The open or healed trace along a plane that someone picked. Where none shows, the plane has no profile."""
    ends = grid.row_at(sinusoid.depth + np.array([-1, 1]) * (sinusoid.amplitude + 0.3))
    start, stop = (np.clip(ends // grid.tile + [0, 1], 0, None).astype(int) * grid.tile).tolist()
    part, grid = (
        Conditioned(image.values[start:stop], image.measured[start:stop], image.stuck[start:stop]),
        grid.from_row(start),
    )
    if part.measured.any():
        fine = part.values, part.measured, grid, grid.tile
        for view, scale in ((fine, THIN_SCALE), (coarsen(*fine[:3]), _WIDE_SCALE)):
            points = ridge_points(*view, scale=scale, threshold=edge_threshold)[look is Look.HEALED]
            # Clicks are a few millimetres off, so the trace itself settles where it runs.
            curves = filter(None, [sinusoid, refit(points, sinusoid)])
            paths = [path for curve in curves if (path := follow(points, curve, view[1], _PICKED_SIGNIFICANCE))]
            plane = (
                _measure(part, grid, max(paths, key=lambda path: path.significance), points.scale, look)
                if paths
                else None
            )
            if plane and plane.profile and plane.profile.contrast > 0:
                return plane
    return Plane(sinusoid, look, 1.0, 1.0, whole_path(sinusoid))


def _lamina_planes(laminae: list[Lamina], boundaries: list[Sinusoid]) -> list[Plane]:
    taken, planes = [boundary.depth for boundary in boundaries], []
    for lamina in sorted(laminae, key=lambda lamina: -lamina.clarity):
        apart = all(abs(lamina.sinusoid.depth - depth) > _LAMINA_SPACING for depth in taken)
        look = Look.LAMINA if apart and lamina.clarity >= _LAMINA_CLARITY else Look.FABRIC
        if look is Look.LAMINA:
            taken.append(lamina.sinusoid.depth)
        planes.append(Plane(lamina.sinusoid, look, math.sqrt(lamina.coherence * lamina.clarity), lamina.clarity))
    return planes


def _measure(image: Conditioned, grid: Grid, path: Path, scale: float, look: Look) -> Plane | None:
    sign = {Look.OPEN: 1, Look.HEALED: -1}.get(look, 0)
    profile = cross_section(image.values, image.measured, grid, path, scale, sign)
    if profile and profile.width > 4.5 * scale and profile.contrast > 2 * profile.noise:
        profile = cross_section(
            image.values, image.measured, grid, path, profile.width / 3.5, sign
        )  # to reach its flanks
    if profile is None:
        return None
    evidence = 1 - math.exp(-max(path.significance, 0) / 40)
    quality = evidence * math.sqrt(path.share(path.hit & path.visible))
    return Plane(path.sinusoid, look, quality, path.share(path.visible), path, profile)


def _is_real(plane: Plane, significance: float) -> bool:
    """Whether the rock on both sides bears out the edge points. The side lobe of a trace fails this.

    Unrelated edges that happen to line up make a broken, faint trace, so such a trace needs more significance.
    """
    path, profile = plane.path, plane.profile
    assert path and profile
    contrast = abs(profile.step) if plane.look is Look.STEP else profile.contrast
    unbroken = path.share(path.hit & path.visible) / path.share(path.visible)
    boldness = min(max(contrast / (2.5 * math.sqrt(profile.noise * profile.clutter) + _FAINT_TRACE), 0.7), 1.6)
    return contrast > 0.9 * profile.noise and path.significance * unbroken * boldness >= significance


def draw_traces(planes: list[Plane], grid: Grid, rows: int, margin: float = 0.0, widen: float = 1.0) -> np.ndarray:
    """A mask of the visible traces at `widen` times their measured width, plus `margin` metres on each side."""
    mask = np.zeros((rows + 2, grid.columns), bool)  # a row at each end takes what falls outside
    spacing = 0.6 * min(grid.step, grid.arc)
    for plane in planes:
        if plane.path is None:
            continue
        width = plane.profile.width if plane.profile else _UNSEEN_WIDTH
        depth, theta, angle, _ = nodes(plane.path, grid.radius, spacing)
        # A pixel is marked if a sample falls in it, which adds about a pixel to the width.
        pixel = np.abs(np.cos(angle)) * grid.step + np.abs(np.sin(angle)) * grid.arc
        half = np.maximum(widen * width / 2 + margin - 0.4 * pixel, 0)
        offset = half * np.linspace(-1, 1, 2 * math.ceil(half.max(initial=0) / spacing) + 1)[:, None]
        row = np.rint(grid.row_at(depth) + offset * (np.cos(angle) / grid.step)).astype(np.intp)
        column = np.rint(grid.column_at(theta) - offset * (np.sin(angle) / grid.arc)).astype(np.intp)
        mask.put((row.clip(-1, rows) + 1) * grid.columns + column % grid.columns, True)
    return mask[1:-1]
