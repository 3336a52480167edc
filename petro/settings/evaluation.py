"""The parameters of the log evaluation."""

from typing import Annotated, Literal, get_args

from pydantic import (
    Field,
)

from petro.settings.base import AbsolutePath, AnyLength, Diameter, Fraction, Listed, Positive, Section, optional
from petro.settings.rock_types import RockTypes

ShaleMethod = Literal[
    "gr", "cgr", "th", "k", "u", "sp", "gr-density", "larionov-young", "larionov-old", "steiber", "clavier",
    "resistivity", "density", "neutron", "sonic", "neutron-density", "neutron-sonic", "density-sonic", "image",
]  # fmt: skip
CementationModel = Literal[
    "triple-porosity", "aguilera-2004", "effective-medium", "lucia", "primary-ratio", "focke-munn", "ragland-moldic",
    "ragland-interparticle", "density-log", "shell", "borai", "nugent", "constant",
]  # fmt: skip
MineralName = Literal["calcite", "dolomite", "quartz", "anhydrite", "halite"]
BedName = Literal["halite", "anhydrite", "gypsum", "coal"]
ByMineral = dict[Literal[MineralName, "clay"], float]
Reading = dict[Literal["RHOB", "NPHI", "DT"], float]
Celsius = Annotated[float, Field(gt=-20, lt=400)]


class Shale(Section):
    methods: Annotated[list[ShaleMethod], Listed] = Field(
        default=[], description="Indicators, each also written as VSH_*; default: cgr and gr, else sp"
    )
    combine: Literal["minimum", "mean", "median"] = Field(default="minimum", description="How they make VSH")
    cutoff: Fraction = Field(default=0.35, description="Rock with more shale than this has no vug porosity")
    clean_index: Fraction = Field(default=0.15, description="VSH_IMG is zero where the logs show less shale")
    gr_clean: float | None = optional("Clean line, API")
    gr_shale: float | None = optional("Shale line, API")
    cgr_clean: float | None = optional("API")
    cgr_shale: float | None = optional("API")
    th_clean: float | None = optional("ppm")
    th_shale: float | None = optional("ppm")
    k_clean: float | None = optional("Percent")
    k_shale: float | None = optional("Percent")
    u_clean: float | None = optional("ppm")
    u_shale: float | None = optional("ppm")
    sp_clean: float | None = optional("Static SP, mV")
    sp_shale: float | None = optional("Shale base line, mV")
    rt_clean: Positive | None = optional("ohm.m")
    rt_shale: Positive | None = optional("ohm.m; also Rsh of the shaly saturation models")
    rhob_clean: float | None = optional("g/cm3", ge=1, le=3.3)
    rhob_shale: float | None = optional("g/cm3; also for shale corrections and mineral volumes", ge=1, le=3.3)
    nphi_clean: float | None = optional("v/v", ge=-0.15, le=1)
    nphi_shale: float | None = optional("v/v; likewise", ge=-0.15, le=1)
    dt_clean: Positive | None = optional("us/ft")
    dt_shale: Positive | None = optional("us/ft; likewise")
    clean_porosity: Fraction | None = optional(
        "One-log methods: the clean rock's porosity; default: its cleanest reading"
    )
    clean_points: tuple[Reading, Reading] | None = optional(
        "Two-log methods: the clean line; default: matrix and fluid"
    )
    resistivity_b: Positive = Field(default=1.0, description="Exponent of the resistivity method")


class Porosity(Section):
    method: Literal["lithology", "neutron-density", "density", "neutron", "minerals", "nmr"] = Field(
        default="lithology", description="Source of PHIT"
    )
    sonic: Literal["wyllie", "raymer"] = Field(default="wyllie", description="Source of PHI_SONIC")
    gas: bool = Field(default=False, description="Root mean square of neutron and density, and Raymer's 0.6")
    gas_at_crossover: bool = Field(default=False, description="That root mean square, only where the two cross over")
    shale_correction: bool = Field(default=False, description="Take shale out of PHIT and PHI_SONIC, not only PHIE")
    loose_rock: bool = Field(default=False, description="Divide Wyllie's porosity by shale.dt_shale / 100")
    matrix_density: float = Field(default=2.71, ge=2, le=3.2, description="g/cm3")
    fluid_density: float = Field(default=1.0, gt=0, le=1.6, description="g/cm3")
    matrix_slowness: float | None = optional("us/ft; default: from the minerals, else 47.6", ge=35, le=100)
    fluid_slowness: float = Field(default=189.0, ge=150, le=1000, description="us/ft")
    raymer_c: float = Field(default=0.625, ge=0.5, le=0.8, description="Raymer's factor")
    matrix_propagation: float = Field(default=9.1, ge=3, le=15, description="Dielectric log, ns/m")
    water_propagation: float = Field(default=30.0, gt=15, description="Dielectric log, ns/m")
    calibrate: bool = Field(default=False, description="Fit `correction` to --core")
    correction: tuple[Positive, float] | None = optional("Slope and intercept applied to PHIT: fitted, or given")
    error: Fraction | None = optional("Of PHIT, rms, for the bands: measured on --core, or given")


class Lithology(Section):
    minerals: Annotated[list[MineralName], Listed] = Field(
        default=[], description="Those solved for; default: all but halite, or without PEF calcite and dolomite"
    )
    beds: Annotated[list[BedName], Listed] = Field(
        default=list(get_args(BedName)), description="Rocks with no porosity to look for; [] for none"
    )
    use_pef: bool | None = optional("Default: except where it shows barite")
    neutron_tool: Literal["halliburton", "schlumberger"] | None = optional(
        "Whose curve gives dolomite's neutron reading, if the file has no dolomite scale; default: a line between"
    )
    responses: dict[MineralName, tuple[float, float, float, float]] = Field(
        default={}, description="A mineral's own [density, neutron, U, slowness]"
    )


class Borehole(Section):
    bit_size: Diameter | None = optional("Default: from the logs, else the caliper's usual reading")
    washout_mm: Positive = Field(default=38.0, description="Caliper this far over the bit size is bad hole")
    max_drho: Positive = Field(default=0.15, description="A density that needed a larger correction is bad, g/cm3")
    casing_shoe: AnyLength | None = optional("Nothing above it is used; 0 for none; default: from the header and logs")
    find_pick_up: bool = Field(default=True, description="Drop the unchanging readings at the ends of each log")


class Temperature(Section):
    surface_c: Celsius = Field(default=20.0, description="At depth zero")
    gradient_c_per_km: Positive | None = optional("Default: from the bottom-hole temperature")
    bottom_c: Celsius | None = optional("Bottom-hole temperature; default: from the header")
    bottom_depth: AnyLength | None = optional("Its depth; default: the header's total depth, else the last log's")
    horner: list[tuple[Positive, Celsius]] = Field(
        default=[], description="[hours since circulation, degrees] of each run"
    )
    circulation_hours: Positive = Field(default=4.0, description="For the Horner method")


class Water(Section):
    rw: Positive | None = optional("ohm.m; default: from salinity, else SP, else the header")
    rw_temperature_c: Celsius | None = optional("At which rw holds; default: at depth")
    salinity_ppm: float | None = optional("Sodium chloride", gt=0, le=330_000)
    static_sp_mv: float | None = optional("Clean reading less the shale base line", ge=-250, le=100)
    rmf: Positive | None = optional("For the SP method, ohm.m; default: from the header")
    rmf_temperature_c: Celsius | None = optional("At which rmf holds; default: at depth")


class Cementation(Section):
    model: CementationModel = Field(default="triple-porosity", description="Source of M")
    compare: Annotated[list[Literal[CementationModel, "all"]], Listed] = Field(
        default=[], description="Models also written as M_*"
    )
    matrix_exponent: float = Field(default=2.0, ge=1, le=5, description="m of the matrix alone, and of `constant`")
    connected_vugs: bool = Field(default=False, description="Count vugs that touch a fracture with the fractures")
    vug_exponent: float = Field(default=1.5, ge=1, description="`effective-medium`: 1 is parallel, 1.5 spheres")
    fracture_exponent: float = Field(default=1.0, ge=1, description="`effective-medium`")
    ratio_slope: float = Field(default=4.2883, description="`primary-ratio`")
    ratio_intercept: float = Field(default=-1.9824, description="`primary-ratio`")
    ratio_range: tuple[float, float] = Field(default=(0.93, 1.02), description="`primary-ratio`: where it holds")
    moldic_permeability_md: Positive | None = optional("`focke-munn`: the rock's class; default: PERM")
    ragland_uses: Literal["share", "porosity"] = Field(default="share", description="What Ragland's x stands for")
    mineral_factors: ByMineral = Field(default={}, description="`density-log`: fitted to core, or given")


class Saturation(Section):
    model: Literal["archie", "simandoux", "indonesia"] = Field(default="archie", description="Source of SW")
    a: Positive = Field(default=1.0, description="Tortuosity factor")
    n: float = Field(default=2.0, ge=1, le=10, description="Saturation exponent")
    invasion_j: float = Field(default=0.0, ge=0, lt=1, description="Share of the deep reading that is flushed zone")
    fracture_sw: Fraction | None = optional(
        "Water in the fractures; default: 0 where the rock holds hydrocarbons, else 1"
    )


class Permeability(Section):
    model: Literal["stoneley", "stoneley-fzi", "flow-units", "porosity", "timur", "coates", "sdr"] | None = optional(
        "Default: what does best on --core; with none, timur if there is an SW"
    )
    max_aperture_mm: Positive = Field(
        default=1.0, description="Wider fractures conduct as if this wide. An image's tensor takes the whole well's"
    )
    viscosity_cp: Positive = Field(default=1.0, description="Turns a tester's mobility into permeability")
    elastic: Literal["shear", "constant"] = Field(default="shear", description="Stoneley slowness with no flow")
    tight_porosity: Fraction = Field(default=0.04, description="Rock below this takes no flow")
    mud_slowness: Positive | None = optional("us/ft; default: fitted over tight rock")
    mud_density: Positive | None = optional("g/cm3; default: fitted over tight rock")
    elastic_slowness: Positive | None = optional("For `constant`, us/ft; default: DTST at zero porosity")
    matching_factors: ByMineral = Field(default={}, description="Stoneley: fitted to --core, or given")
    porosity_exponent: float = Field(default=0.0, description="n of `stoneley`: fitted to --core, or given")
    units: int = Field(default=6, ge=1, le=30, description="Not used: there are five rock types")
    unit_fzi: list[Positive] = Field(default=[], description="Your own flow units, by FZI, in place of rock types")
    fzi_factors: dict[Literal["intercept", "PHIT", "VSH"], float] = Field(
        default={}, description="For those: log10 FZI as a sum over curves"
    )
    rock_types: RockTypes | None = optional("For `flow-units`: fitted to --core")
    rock_types_file: AbsolutePath | None = optional("From `petro rocktypes`; it sets the model and its constants")
    coates: tuple[Positive, float, float] | None = optional("a, b, c of a phi^b (FFI / BVI)^c: fitted, or given")
    sdr: tuple[Positive, float, float] | None = optional("a, b, c of a phi^b T2LM^c: fitted, or given")
    porosity_line: tuple[float, float] | None = optional("Slope and intercept of log10 k on PHIT: fitted, or given")
    mean_factor: Positive | None = optional("PERM_MEAN over PERM, which keeps the core's mean: fitted, or given")
    irreducible_sw: float | None = optional("For `timur`; default: SW", gt=0, le=1)


class Core(Section):
    depth_shift_m: float = Field(default=0.0, description="Added to the depths of --core to put them on log depth")
    find_shift_m: float = Field(default=0.0, ge=0, le=20, description="Find the shift by correlation, within this")


class Net(Section):
    min_porosity: Fraction = Field(default=0.04, description="Net rock is sound reservoir with this much PHIT")
    max_sw: Fraction = Field(default=0.5, description="Pay is net rock with no more water than this")
    tops_file: AbsolutePath | None = optional("Table of tops to summarise by; default: the config's zones")
