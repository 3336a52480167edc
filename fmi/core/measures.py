"""The sizes and shares that several steps go by, so that each is set once."""

TOOL_BLUR = 0.008  # metres: a hairline looks about this wide, and an edge takes as far to rise
BAND = 2 * TOOL_BLUR  # a wider trace shows its own width, and has two edges
EDGE_BLUR = 0.003  # metres: the blur at which the edges of beds are taken
AXIAL = 80.0  # degrees on the wall, or of apparent dip, from which a line or a bed runs along the hole
DAMAGE_REACH = 1.2  # metres within which pieces of damage belong together; the joints of one bed seldom fill it

MAJORITY, MOSTLY = 0.6, 0.75  # shares of a line or a layer: for it to be called something, and to be plainly that
FAR_TRUST = 0.02  # the weight of a far mean against a near one, which it replaces only where that has no pixels

STATIONS = 60  # places round the hole that are enough to sample a row or a curve
SECTORS = 36  # into which the wall is cut to say where a line lies
STEADY_TILES = 6  # a fault of the tool lasts this many tiles above and below; a bed or a cavity does not
FOLLOW_TILES = 1.2  # over which a pad's depth error changes as the tool sticks and slips
