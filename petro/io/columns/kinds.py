"""The kinds of table, and the roles of their columns. A lower cost is a better column."""

from petro.io.columns.roles import ALONG_HOLE, WELL, ColumnRole, TableKind
from petro.io.text.quantities import (
    ANGLE,
    ARCS,
    FRACTION,
    LENGTH,
    MOBILITY,
    NUMBER,
    PERMEABILITY,
    PRESSURE,
    TEXT,
    WIDTH,
)

_DEPTH = "measured depth"
_OF_A_TOP = "formation surface zone pick unit strat well"

TOPS = TableKind(
    "tops",
    (
        WELL,
        ColumnRole(
            "top", f"the {_DEPTH} of the top", LENGTH, "top, depth, md, from", f"{ALONG_HOLE} {_OF_A_TOP} top:-2",
            "depth md",
        ),
        ColumnRole(
            "bottom", f"the {_DEPTH} of the base", LENGTH, "bottom", f"{ALONG_HOLE} {_OF_A_TOP} depth", "base",
            is_extra=True,
        ),
        ColumnRole(
            "name", "the name of the top", TEXT, "formation, surface, zone, pick, unit, strat, top, name, member",
            "formation:-4 surface:-3 zone:-2 pick:-1 unit:-1 strat:-1 top:-1 name:-1 member:1 id:2 well",
            "formation zone surface",
        ),
    ),
    ("top",),
    ("name",),
)  # fmt: skip

# Routine analysis, with gas and at ambient stress, comes first: it is the one that every plug has.
_METHOD = "core:-4 gas:-1 ambient:-1 absolute klinkenberg stressed:1"

CORE = TableKind(
    "core",
    (
        WELL,
        ColumnRole("depth", _DEPTH, LENGTH, "depth, md", f"{ALONG_HOLE} core:1 centre", "md"),
        ColumnRole("top", f"the {_DEPTH} of a sample's top", LENGTH, "top, from", f"{ALONG_HOLE} core:1 depth"),
        ColumnRole("bottom", f"the {_DEPTH} of a sample's base", LENGTH, "bottom", f"{ALONG_HOLE} core:1 depth"),
        ColumnRole(
            "porosity", "the porosity", FRACTION, "porosity",
            f"{_METHOD} total effective:1 horizontal vertical:2 liquid:2", "por phi",
        ),
        ColumnRole(
            "permeability", "the horizontal permeability", PERMEABILITY, "permeability, k",
            f"{_METHOD} horizontal:-6 k:1 max across:2 liquid:2 water:2 shifted", "perm k",
        ),
        ColumnRole("mobility", "the mobility", MOBILITY, "mobility", "drawdown:-1 formation"),
        ColumnRole("pressure", "the formation pressure", PRESSURE, "pressure", "formation:-1", exact=True),
        ColumnRole("m", "the cementation exponent", NUMBER, "m, cementation", "core:-1 exponent factor", exact=True),
        ColumnRole("ff", "the formation factor", NUMBER, "ff, formation factor", "core:-1 resistivity", exact=True),
        ColumnRole("ri", "the resistivity index", NUMBER, "ri, resistivity index", "core:-1", exact=True),
        ColumnRole("sw", "the water saturation", FRACTION, "sw, saturation", "core:-1 water:-1 liquid", exact=True),
    ),
    ("depth top", "porosity permeability mobility m ri"),
)  # fmt: skip

SURVEY = TableKind(
    "survey",
    (
        WELL,
        ColumnRole("depth", _DEPTH, LENGTH, "depth, md", f"{ALONG_HOLE} survey", "md"),
        ColumnRole(
            "deviation", "the hole's angle from vertical", ANGLE, "deviation, hole angle, angle",
            "deviation:-2 hole:-1 survey well from vertical horizontal:3", "inclination inc",
        ),
        ColumnRole(
            "azimuth", "the direction in which the hole heads", ANGLE, "azimuth, direction",
            "azimuth:-1 hole:-1 true:-3 grid:3 magnetic:6 north from angle deviation survey well shifted:-1",
            "azi",
        ),
    ),
    ("depth", "deviation", "azimuth"),
)  # fmt: skip


def _angles(frame: str) -> tuple[ColumnRole, ...]:
    """Dip, azimuth and strike: true, apparent, or, with no `frame`, not said to be either."""
    prefix, the = (f"{frame}_", f"the {frame}") if frame else ("", "the")
    # A corrected angle ties with a plain one, as it may be the true one. A dip's MAG is its magnitude.
    of_plane = "angle plane pick feature fracture shifted"
    return (
        ColumnRole(f"{prefix}dip", f"{the} dip", ANGLE, f"{frame} dip", f"{of_plane} magnitude magnetic deviation:2"),
        ColumnRole(
            f"{prefix}azimuth", f"{the} direction of dip", ANGLE, f"{frame} azimuth, {frame} direction",
            f"{of_plane} dip:-1 north", f"{prefix}dip_direction",
        ),
        ColumnRole(
            f"{prefix}strike", f"{the} strike", ANGLE, f"{frame} strike", f"{of_plane} azimuth direction right left"
        ),
    )  # fmt: skip


PICKS = TableKind(
    "picks",
    (
        WELL,
        ColumnRole("depth", _DEPTH, LENGTH, "depth, md", f"{ALONG_HOLE} pick feature:2 centre:2 fracture", "md"),
        ColumnRole("plane_depth", "the depth at which the plane cuts the axis", LENGTH, "plane depth", ALONG_HOLE),
        *_angles("true"),
        *_angles("apparent"),
        *_angles(""),
        ColumnRole("quadrant", "the side to which it dips", TEXT, "quadrant, dip direction", "dip", exact=True),
        ColumnRole("type", "the type", TEXT, "type, feature", "type:-2 dip pick fracture plane id:1 name", "category"),
        ColumnRole("class", "the class", TEXT, "class", "dip pick feature fracture id:1 name"),
        ColumnRole("status", "the status", TEXT, "status", "pick", exact=True, is_extra=True),
        ColumnRole("comment", "the comment", TEXT, "comment", "pick", "notes", exact=True, is_extra=True),
        ColumnRole("quality", "the quality", NUMBER, "quality", "dip pick", exact=True, is_extra=True),
        ColumnRole("aperture", "the hydraulic aperture", WIDTH, "hydraulic aperture", "fracture"),
        ColumnRole("visible", "the azimuths at which it shows", ARCS, "visible azimuth, visible range", exact=True),
        ColumnRole("start", "the azimuth at which it begins", ANGLE, "azimuth top", "visible", exact=True),
        ColumnRole("end", "the azimuth at which it ends", ANGLE, "azimuth bottom", "visible", exact=True),
        ColumnRole("height", "the height of a breakout or induced fracture", LENGTH, "height", exact=True),
        ColumnRole("opening", "the width of a breakout", ANGLE, "opening", exact=True),
    ),
    ("depth plane_depth", "dip true_dip apparent_dip opening"),
)

TIES = TableKind(
    "ties",
    (
        WELL,
        ColumnRole("log_depth", "the depth on the logs", LENGTH, "log depth, log md"),
        ColumnRole("image_depth", "the depth on the image", LENGTH, "depth, md"),
    ),
    ("image_depth", "log_depth"),
)

KINDS = (TOPS, CORE, SURVEY, PICKS, TIES)
