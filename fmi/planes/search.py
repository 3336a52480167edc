"""Finding the planes of one stretch of image: thin and wide traces, bed boundaries and laminae."""

import math
from bisect import bisect
from dataclasses import replace
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from fmi.network.names import SURE
from fmi.planes.bedding import REGIONAL, find_bedding
from fmi.planes.doubts import Seen, as_the_network_sees, without_halos, without_lit_rims
from fmi.planes.edges import Points, Segments, link_segments, ridge_points, step_points
from fmi.planes.fabric import Lamina, find_laminae
from fmi.planes.lookalikes import rims_of, stray_laminae, swarm_planes, with_thin_beds
from fmi.planes.plane import Look, Plane, draw_traces, plane_under, without
from fmi.planes.profiles import cross_section
from fmi.planes.sinusoids import Path, claim, find_sinusoids, follow, refit, whole_path
from fmi.planes.strand_fits import BAND, fit_bands, fit_strands
from fmi.settings import Planes
from fmi.traces.points import share_by_strand, split_at_breaks, width_by_strand
from fmi.wall.condition import Conditioned
from fmi.wall.filters import Coarse, coarsen, smooth
from fmi.wall.geometry import Grid, Sinusoid
from fmi.wall.measures import MAJORITY, TOOL_BLUR
from fmi.wall.normalise import Scale

THIN_SCALE = 0.0022  # metres
_WIDE_SCALE = 3 * THIN_SCALE
_GLIMPSE = 0.03  # a chance at which the network has seen something of a faint trace
_HIDDEN = 1.8  # times its width, within which a trace is no evidence of laminae
_LEAST_PERVASION = 0.11  # plain rock has about 0.07
_LENIENCE = 0.8  # of the significance: on coarse pixels, and before a trace is measured
_COARSE_SHARE = 0.45  # of the wall
_FAINT_TRACE = 0.25  # signal units
_PICKED_SIGNIFICANCE = 10.0  # enough where a person has already seen a trace
_BLIND = 0.5  # signal units under the ceiling of a clipped image, within which no open trace can show
_LAMINA_SPACING = 0.07  # metres between a lamina and the next bed pick
_LAMINA_CLARITY = 0.3


class _View(NamedTuple):
    image: Conditioned
    grid: Grid
    coarse: Coarse
    scale: Scale
    options: Planes


def find_planes(image: Conditioned, seen: Seen, grid: Grid, scale: Scale, options: Planes) -> list[Plane]:
    """Every plane that the image shows, in order of depth."""
    view = _View(image, grid, coarsen(image.values, image.measured, grid), scale, options)
    bands = _bands(seen.strands, view)
    planes = _thin_traces(view, seen, bands)
    planes += _wide_traces(view, bands + planes)
    planes += _steps(view, planes)  # not hidden by bands, as one may yet be a bed between two steps
    rims = {band: rims_of(band, planes, grid) for band in bands}
    planes = _with_fabric(view, bands + without(planes, chain(*rims.values())))
    planes = without_halos(planes, seen, grid)
    bedding = find_bedding(planes, grid.radius)
    planes = with_thin_beds(planes, rims, bedding, options.bedding_tolerance)
    planes = as_the_network_sees(planes, seen, bedding, options.bedding_tolerance, grid)
    planes += _from_strands(seen.strands, Look.OPEN, planes, view)
    healed = _from_strands(seen.healed_strands, Look.HEALED, planes, view)
    # A steep bed boundary looks like a halo.
    planes += compress(healed, ~(bedding.angle_to([one.sinusoid for one in healed]) <= options.bedding_tolerance))
    return sorted(without_lit_rims(planes, seen, grid), key=lambda plane: plane.sinusoid.depth)


def _bands(strands: np.ndarray, view: _View) -> list[Plane]:
    least = view.grid.sized(BAND)
    is_wide = width_by_strand(strands) > least
    fitted = fit_strands(strands, is_wide, view.image, view.grid, view.options.max_dip)
    bands = [band for band in fitted if band.width > least]
    rest = strands.compress(share_by_strand(strands, plane_under(strands, bands, view.grid) < 0) > 0.5)
    return bands + fit_bands(rest, view.image, view.grid, view.options.max_dip)


def _thin_traces(view: _View, seen: Seen, bands: list[Plane]) -> list[Plane]:
    """Open traces and then healed ones. The search starts from what the network saw, and from the boldest seams."""
    image, grid, options, can_darken = view.image, view.grid, view.options, view.image.measured
    if view.scale.ceiling < math.inf:
        can_darken = image.measured & (
            smooth(image.values, grid, grid.sized(_WIDE_SCALE)) < view.scale.ceiling - _BLIND
        )
    dark, bright = ridge_points(
        image.values, image.measured, grid, grid.tile, scale=THIN_SCALE, threshold=options.edge_threshold
    )
    planes: list[Plane] = []
    for points, look, measured, chance in (
        (dark, Look.OPEN, can_darken, seen.line),
        (bright, Look.HEALED, image.measured, seen.healed),
    ):
        _forget(points, bands + planes)
        segments = link_segments(points, chance > _GLIMPSE * SURE)
        planes += _search(view, points, segments, measured, look, options.significance, options.least_visible)
    return planes


def _wide_traces(view: _View, known: list[Plane]) -> list[Plane]:
    planes: list[Plane] = []
    ridges = ridge_points(*view.coarse, scale=_WIDE_SCALE, threshold=view.options.edge_threshold)
    for points, look in zip(ridges, (Look.OPEN, Look.HEALED), strict=True):
        planes += _coarse_search(view, points, look, known + planes)
    return planes


def _steps(view: _View, traces: list[Plane]) -> list[Plane]:
    edges = step_points(*view.coarse, scale=TOOL_BLUR / 2, threshold=view.options.edge_threshold)
    return [step for points in edges for step in _coarse_search(view, points, Look.STEP, traces)]


def _coarse_search(view: _View, points: Points, look: Look, traces: list[Plane]) -> list[Plane]:
    """A plane has fewer cells to show for itself there, so it needs less significance but more of the wall."""
    _forget(points, traces)
    limits = _LENIENCE * view.options.significance, max(view.options.least_visible, _COARSE_SHARE)
    return _search(view, points, link_segments(points), view.coarse.measured, look, *limits)


def _forget(points: Points, traces: list[Plane]) -> None:
    for plane in traces:
        if plane.path:
            claim(points, plane.path, plane.width / 2 + 2.5 * points.scale)


def _search(
    view: _View, points: Points, segments: Segments, measured: np.ndarray, look: Look, significance: float, share: float
) -> list[Plane]:
    def confirm(path: Path) -> Plane | None:
        plane = _measure(view.image, view.grid, path, points.scale, look)
        return plane if plane and _is_real(plane, significance) else None

    limits = {"max_dip": view.options.max_dip, "significance": _LENIENCE * significance, "least_share": share}
    return find_sinusoids(points, segments, measured, confirm, **limits)


def _from_strands(strands: np.ndarray, look: Look, known: list[Plane], view: _View) -> list[Plane]:
    """The planes that edges did not give: rough ones, those among strong laminae, and haloed healed ones."""
    alike = [plane for plane in known if plane.look is look or (plane.look.is_dark and look.is_dark)]
    rest = split_at_breaks(strands.compress(plane_under(strands, alike, view.grid) < 0), view.grid)
    # A halo shows best at one crest, and so on less of its trace.
    least_share = 1.5 * view.options.least_visible if look is Look.HEALED else MAJORITY
    fitted = fit_strands(rest, np.ones(len(rest), bool), view.image, view.grid, view.options.max_dip, least_share)
    return [replace(plane, look=look) for plane in fitted]


def _with_fabric(view: _View, planes: list[Plane]) -> list[Plane]:
    """The planes, with the laminae that count and any swarm that passed for laminae."""
    coarse, options, radius = view.coarse, view.options, view.grid.radius
    boundaries = [plane.sinusoid for plane in planes if plane.look is Look.STEP]

    def search(traces: list[Plane], hints: list[Sinusoid], *, only_hints: bool = False) -> list[Lamina]:
        traces = [plane for plane in traces if plane.look.is_trace]
        hidden = draw_traces(traces, coarse.grid, len(coarse.values), margin=coarse.grid.sized(0.01), widen=_HIDDEN)
        return find_laminae(
            coarse.values, coarse.measured & ~hidden, coarse.grid, coarse.tile, hints, only_hints=only_hints
        )

    def counted(laminae: list[Lamina]) -> list[Plane]:
        clear = [
            one
            for one in laminae
            if one.coherence >= options.least_coherence and one.sinusoid.dip(radius) <= options.max_dip
        ]
        return _lamina_planes(clear, boundaries, view.grid)

    laminae = search(planes, boundaries)
    bedding = find_bedding(planes + counted(laminae), radius)
    strays = stray_laminae(laminae, bedding, options.least_coherence)
    if strays:
        planes = planes + swarm_planes(
            [laminae[tile] for tile in strays], planes, view.image, view.grid, view.scale.unit
        )
        depth = np.array([one.sinusoid.depth for one in laminae])
        regional = np.c_[depth, np.nan_to_num(bedding.at(depth, reach=REGIONAL))]
        again = search(planes, [Sinusoid(*row) for row in regional.tolist()], only_hints=True)
        laminae = [again[tile] if tile in strays else one for tile, one in enumerate(laminae)]
    return planes + counted(laminae)


def trace_plane(
    image: Conditioned, grid: Grid, sinusoid: Sinusoid, look: Look, least_share: float, edge_threshold: float = 2.0
) -> Plane:
    """The open or healed trace along a picked plane. If none shows on `least_share` of it, the plane has no profile."""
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
            if plane and plane.profile and plane.profile.contrast > 0 and plane.visible_fraction >= least_share:
                return plane
    return Plane(sinusoid, look, 1.0, 1.0, whole_path(sinusoid))


def _lamina_planes(laminae: list[Lamina], boundaries: list[Sinusoid], grid: Grid) -> list[Plane]:
    taken, planes = sorted([-math.inf, *(boundary.depth for boundary in boundaries), math.inf]), []
    for lamina in sorted(laminae, key=lambda lamina: -lamina.clarity):
        depth = lamina.sinusoid.depth
        place = bisect(taken, depth)
        apart = min(depth - taken[place - 1], taken[place] - depth) > grid.sized(_LAMINA_SPACING)
        is_clear, is_fabric = apart and lamina.clarity >= _LAMINA_CLARITY, lamina.pervasion >= _LEAST_PERVASION
        if is_clear:
            taken.insert(place, depth)
        if is_clear or is_fabric:
            look = Look.FABRIC if not is_clear else Look.LAMINA if is_fabric else Look.LONE_LAMINA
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
    quality = evidence * math.sqrt(path.shown)
    return Plane(path.sinusoid, look, quality, path.share(path.visible), path, profile)


def _is_real(plane: Plane, significance: float) -> bool:
    """Whether the rock on both sides bears out the edge points. The side lobe of a trace fails this.

    Unrelated edges that happen to line up make a broken, faint trace, so such a trace needs more significance.
    """
    path, profile = plane.path, plane.profile
    assert path and profile
    contrast = abs(profile.step) if plane.look is Look.STEP else profile.contrast
    unbroken = path.shown / path.share(path.visible)
    boldness = min(max(contrast / (2.5 * math.sqrt(profile.noise * profile.clutter) + _FAINT_TRACE), 0.7), 1.6)
    return contrast > 0.9 * profile.noise and path.significance * unbroken * boldness >= significance
