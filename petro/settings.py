"""Every parameter of `petro`, with its default and its valid range."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    model_validator,
)

from petro.core.units import Length

AnyLength = Annotated[Length, PlainValidator(Length.parse), PlainSerializer(str)]
AbsolutePath = Annotated[Path, AfterValidator(Path.absolute)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]

HOLE_DIAMETERS = (0.03, 1.0)  # metres


def _check_diameter(length: Length) -> Length:
    if not HOLE_DIAMETERS[0] <= length.metres("in") <= HOLE_DIAMETERS[1]:
        raise ValueError(f"{length} is not between 30 mm and 1 m. A bare number is in inches; write 216mm or 8.5in")
    return length


Diameter = Annotated[AnyLength, AfterValidator(_check_diameter)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """Only what differs from the defaults is printed."""
        for name, field in type(self).model_fields.items():
            if (value := getattr(self, name)) != field.default:
                yield name, value

    def changed(self, **values: Any) -> Self:
        """A copy with these attributes replaced. The values are neither converted nor checked."""
        return self.model_copy(update=values)


class Input(Section):
    depth_unit: Literal["m", "ft"] | None = Field(default=None, description="Depth unit of files that state none")
    encoding: str | None = Field(default=None, description="Code page of text that is not Unicode, such as cp1251")


def _optional(description: str, **limits: Any) -> Any:
    return Field(default=None, description=description, **limits)


def _listed(value: Any) -> Any:
    return [item.strip() for item in value.split(",")] if isinstance(value, str) else value


Listed = BeforeValidator(_listed)  # a list may be written "a, b"
ShaleMethod = Literal[
    "gr", "cgr", "th", "k", "u", "sp", "gr-density", "larionov-young", "larionov-old", "steiber", "clavier",
    "resistivity", "density", "neutron", "sonic", "neutron-density", "neutron-sonic", "density-sonic", "image",
]  # fmt: skip
CementationModel = Literal[
    "triple-porosity", "aguilera-2004", "effective-medium", "lucia", "primary-ratio", "focke-munn", "ragland-moldic",
    "ragland-interparticle", "density-log", "shell", "borai", "nugent", "constant",
]  # fmt: skip
MineralName = Literal["calcite", "dolomite", "quartz", "anhydrite"]
ByMineral = dict[Literal[MineralName, "clay"], float]
Reading = dict[Literal["RHOB", "NPHI", "DT"], float]
ElasticModel = Literal["xu-payne", "dem", "sc", "kt"]
Modulus = Annotated[float, Field(ge=1, le=300)]
Aspect = Annotated[float, Field(ge=0.001, le=1)]
Celsius = Annotated[float, Field(gt=-20, lt=400)]


class Shale(Section):
    methods: Annotated[list[ShaleMethod], Listed] = Field(
        default=[], description="Indicators, each also written as VSH_*; default: cgr and gr, else sp"
    )
    combine: Literal["minimum", "mean", "median"] = Field(default="minimum", description="How they make VSH")
    cutoff: Fraction = Field(default=0.35, description="Rock with more shale than this has no vug porosity")
    clean_index: Fraction = Field(default=0.15, description="VSH_IMG is zero where the logs show less shale")
    gr_clean: float | None = _optional("Clean line, API")
    gr_shale: float | None = _optional("Shale line, API")
    cgr_clean: float | None = _optional("API")
    cgr_shale: float | None = _optional("API")
    th_clean: float | None = _optional("ppm")
    th_shale: float | None = _optional("ppm")
    k_clean: float | None = _optional("Percent")
    k_shale: float | None = _optional("Percent")
    u_clean: float | None = _optional("ppm")
    u_shale: float | None = _optional("ppm")
    sp_clean: float | None = _optional("Static SP, mV")
    sp_shale: float | None = _optional("Shale base line, mV")
    rt_clean: Positive | None = _optional("ohm.m")
    rt_shale: Positive | None = _optional("ohm.m; also Rsh of the shaly saturation models")
    rhob_clean: float | None = _optional("g/cm3", ge=1, le=3.3)
    rhob_shale: float | None = _optional("g/cm3; also for shale corrections and mineral volumes", ge=1, le=3.3)
    nphi_clean: float | None = _optional("v/v", ge=-0.15, le=1)
    nphi_shale: float | None = _optional("v/v; likewise", ge=-0.15, le=1)
    dt_clean: Positive | None = _optional("us/ft")
    dt_shale: Positive | None = _optional("us/ft; likewise")
    clean_porosity: Fraction | None = _optional(
        "One-log methods: the clean rock's porosity; default: its cleanest reading"
    )
    clean_points: tuple[Reading, Reading] | None = _optional(
        "Two-log methods: the clean line; default: matrix and fluid"
    )
    resistivity_b: Positive = Field(default=1.0, description="Exponent of the resistivity method")


class Porosity(Section):
    method: Literal["neutron-density", "density", "neutron", "minerals"] = Field(
        default="neutron-density", description="Source of PHIT"
    )
    sonic: Literal["wyllie", "raymer"] = Field(default="wyllie", description="Source of PHI_SONIC")
    gas: bool = Field(default=False, description="Root mean square of neutron and density, and Raymer's 0.6")
    shale_correction: bool = Field(default=False, description="Take shale out of PHIT and PHI_SONIC, not only PHIE")
    loose_rock: bool = Field(default=False, description="Divide Wyllie's porosity by shale.dt_shale / 100")
    matrix_density: float = Field(default=2.71, ge=2, le=3.2, description="g/cm3")
    fluid_density: float = Field(default=1.0, gt=0, le=1.6, description="g/cm3")
    matrix_slowness: float | None = _optional(
        "us/ft; default: from the minerals where PEF tells, else 47.6", ge=35, le=100
    )
    fluid_slowness: float = Field(default=189.0, ge=150, le=1000, description="us/ft")
    raymer_c: float = Field(default=0.625, ge=0.5, le=0.8, description="Raymer's factor")
    matrix_propagation: float = Field(default=9.1, ge=3, le=15, description="Dielectric log, ns/m")
    water_propagation: float = Field(default=30.0, gt=15, description="Dielectric log, ns/m")


class Lithology(Section):
    minerals: Annotated[list[MineralName], Listed] = Field(
        default=[], description="Those solved for; default: all four, or without PEF calcite and dolomite"
    )
    use_pef: bool | None = _optional("Default: except where it shows barite")
    responses: dict[MineralName, tuple[float, float, float, float]] = Field(
        default={}, description="A mineral's own [density, neutron, U, slowness]"
    )


class Borehole(Section):
    bit_size: Diameter | None = _optional("Default: from the logs, else the caliper's usual reading")
    washout_mm: Positive = Field(default=38.0, description="Caliper this far over the bit size is bad hole")


class Temperature(Section):
    surface_c: Celsius = Field(default=20.0, description="At depth zero")
    gradient_c_per_km: Positive | None = _optional("Default: from the bottom-hole temperature")
    bottom_c: Celsius | None = _optional("Bottom-hole temperature; default: from the header")
    bottom_depth: AnyLength | None = _optional("Its depth; default: the header's total depth, else the last log's")
    horner: list[tuple[Positive, Celsius]] = Field(
        default=[], description="[hours since circulation, degrees] of each run"
    )
    circulation_hours: Positive = Field(default=4.0, description="For the Horner method")


class Water(Section):
    rw: Positive | None = _optional("ohm.m; default: from salinity, else SP, else the header")
    rw_temperature_c: Celsius | None = _optional("At which rw holds; default: at depth")
    salinity_ppm: float | None = _optional("Sodium chloride", gt=0, le=330_000)
    static_sp_mv: float | None = _optional("Clean reading less the shale base line", ge=-250, le=100)
    rmf: Positive | None = _optional("For the SP method, ohm.m; default: from the header")
    rmf_temperature_c: Celsius | None = _optional("At which rmf holds; default: at depth")


class Merge(Section):
    log_resolution_m: float = Field(default=0.6, ge=0, le=10, description="Vertical response of the porosity logs")
    depth_shift_m: float = Field(default=0.0, description="Added to image depths to put them on log depth")
    find_shift_m: float = Field(default=0.0, ge=0, le=20, description="Find the shift by correlation, within this")
    fill_from_sonic: bool = Field(default=False, description="Beyond the image, take vugs from the sonic log")
    agreement: Fraction = Field(default=0.02, description="Image and log secondary porosity agree within this")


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
    moldic_permeability_md: Positive | None = _optional("`focke-munn`: the rock's class; default: PERM")
    ragland_uses: Literal["share", "porosity"] = Field(default="share", description="What Ragland's x stands for")
    mineral_factors: ByMineral = Field(default={}, description="`density-log`: fitted to core, or given")


class Saturation(Section):
    model: Literal["archie", "simandoux", "indonesia"] = Field(default="archie", description="Source of SW")
    a: Positive = Field(default=1.0, description="Tortuosity factor")
    n: float = Field(default=2.0, ge=1, le=10, description="Saturation exponent")
    invasion_j: float = Field(default=0.0, ge=0, lt=1, description="Share of the deep reading that is flushed zone")


class Permeability(Section):
    model: Literal["stoneley", "stoneley-fzi", "flow-units", "porosity", "timur"] | None = _optional(
        "Default: what does best on --core; with none, timur if there is an SW"
    )
    viscosity_cp: Positive = Field(default=1.0, description="Turns a tester's mobility into permeability")
    elastic: Literal["shear", "constant"] = Field(default="shear", description="Stoneley slowness with no flow")
    tight_porosity: Fraction = Field(default=0.04, description="Rock below this takes no flow")
    mud_slowness: Positive | None = _optional("us/ft; default: fitted over tight rock")
    mud_density: Positive | None = _optional("g/cm3; default: fitted over tight rock")
    elastic_slowness: Positive | None = _optional("For `constant`, us/ft; default: DTST at zero porosity")
    matching_factors: ByMineral = Field(default={}, description="Stoneley: fitted to --core, or given")
    porosity_exponent: float = Field(default=0.0, description="n of `stoneley`: fitted to --core, or given")
    units: int = Field(default=6, ge=1, le=30, description="Flow units to fit")
    unit_fzi: list[Positive] = Field(default=[], description="FZI of each flow unit: fitted to --core, or given")
    fzi_factors: dict[Literal["intercept", "PHIT", "VSH"], float] = Field(
        default={}, description="log10 FZI as a sum over curves: fitted to --core, or given"
    )
    porosity_line: tuple[float, float] | None = _optional("Slope and intercept of log10 k on PHIT: fitted, or given")
    irreducible_sw: float | None = _optional("For `timur`; default: SW", gt=0, le=1)


class Net(Section):
    min_porosity: Fraction = Field(default=0.04, description="Net rock is not shale and has this much PHIT")
    max_sw: Fraction = Field(default=0.5, description="Pay is net rock with no more water than this")
    tops_file: AbsolutePath | None = _optional("Table of tops to summarise by; default: the config's zones")


class RockPhysics(Section):
    model: ElasticModel = Field(default="xu-payne", description="Source of VP_MODEL and VS_MODEL")
    minerals: dict[Literal[MineralName, "clay"], tuple[Modulus, Modulus]] = Field(
        default={}, description="A mineral's own [K, mu], GPa"
    )
    k_factor: float = Field(default=1.0, ge=0.3, le=3, description="Multiplies the minerals' K, as a calibration found")
    mu_factor: float = Field(default=1.0, ge=0.3, le=3, description="Multiplies their mu")
    calibrate: Annotated[tuple[AnyLength, AnyLength] | None, Listed] = _optional(
        "[top, bottom] over which to fit both to the shear log"
    )
    dispersed_clay: float = Field(default=0.15, ge=0, lt=1, description="Clay up to this share of solids bears no load")
    least_aspect: float = Field(default=0.01, ge=1e-4, lt=1, description="The thinnest pores that ASPECT may take")
    reference_aspect: Aspect = Field(default=0.12, description="Xu-Payne: interparticle pores")
    stiff_aspect: Aspect = Field(default=0.7, description="Xu-Payne: moulds and vugs")
    crack_aspect: Aspect = Field(default=0.02, description="Xu-Payne: cracks")
    clay_aspect: Aspect = Field(default=0.035, description="Xu-Payne: pores of clay")
    sw: Fraction | None = _optional("Water that the sonic log sees; default: the fifth root of SW, else 1")
    hydrocarbon: Literal["oil", "gas"] = Field(default="oil", description="What fills the rest")
    oil_density: float = Field(default=0.85, ge=0.6, le=1.05, description="At the surface, g/cm3")
    gas_oil_ratio: float = Field(default=0.0, ge=0, le=600, description="Litres a litre")
    gas_gravity: float = Field(default=0.6, ge=0.55, le=1.8, description="Relative to air")
    pressure_mpa: float | None = _optional("Pore pressure; default: hydrostatic", ge=0.1)
    fluid: Annotated[tuple[Annotated[float, Field(gt=0, le=6)], Annotated[float, Field(gt=0, le=2)]] | None, Listed] = (
        _optional("The pore fluid's [K in GPa, density], in place of all the above")
    )
    substitute: Literal["brine", "oil", "gas"] | None = _optional("Also write the logs with only this in the pores")

    @model_validator(mode="after")
    def _shapes_in_order(self) -> Self:
        if not self.crack_aspect < self.reference_aspect < self.stiff_aspect:
            raise ValueError("crack_aspect, reference_aspect and stiff_aspect must rise in that order")
        return self


def _check_layer(length: Length) -> Length:
    if length.value <= 0:
        raise ValueError(f"{length} is not a thickness. Write one above zero, as in 2m")
    return length


class Export(Section):
    format: Literal["eclipse", "opm", "cmg", "csv"] | None = _optional("What `petro export` writes")
    layer: Annotated[AnyLength, AfterValidator(_check_layer)] | None = _optional("Vertical thickness of the layers")
    tops_file: AbsolutePath | None = _optional("Or a table of tops, in measured depth: one layer each")
    survey_file: AbsolutePath | None = _optional("Table of depth, deviation and azimuth; default: TVD and DEVI curves")
    units: Literal["metric", "field"] = Field(default="metric", description="Of the files written")
    vugs: Literal["matrix", "fractures", "separate"] | None = _optional("Default: separate for opm, else matrix")
    net_only: bool = Field(default=False, description="Leave out the pores and permeability of rock that is not net")
    matrix_md: Positive = Field(default=1.0, description="Matrix permeability of layers with no PERM")
    vug_md: float = Field(default=0.0, ge=0, description="Permeability through the vugs, over the bulk rock")
    aperture_mm: float = Field(default=0.1, gt=0, le=100, description="Of fractures with no APERTURE")
    spacing_m: float = Field(default=1.0, ge=0.001, description="Of fractures with no P32")
    largest_block_m: float = Field(default=10.0, ge=0.001, description="Block size where fractures are few or none")
    vug_spacing_m: float = Field(default=0.1, ge=0.001, description="Block size between matrix and separate vugs")
    sw: Fraction = Field(default=0.3, description="Water saturation of layers with no SW")
    nx: int | None = _optional("Columns of the grid; default: 5 for opm, else 1", ge=1, le=10_000)
    ny: int | None = _optional("Its rows; likewise", ge=1, le=10_000)
    cell_m: float = Field(default=50.0, ge=1, le=10_000, description="Side of a cell")


class Zone(BaseModel):
    """An interval with parameters of its own: any further keys are sections, as in the config itself."""

    model_config = ConfigDict(extra="allow", frozen=True)

    name: str = ""
    top: AnyLength
    bottom: AnyLength


class Settings(Section):
    """The parameters of `petro`: one attribute a section of the config file.

    Give a section as a dict of its keys; docs/parameters.md has each key's unit and default. An unknown key or a value
    out of range raises `ValueError`. Settings cannot be altered, and print only what is not a default.

    Parameters
    ----------
    input, curves : dict, optional
        How to read files, and which curve plays which role.
    shale, porosity, lithology : dict, optional
        The rock, from the logs.
    borehole, temperature, water : dict, optional
        The hole and the formation water.
    merge : dict, optional
        How image curves join the logs.
    cementation, saturation, permeability : dict, optional
        The models of m, Sw and k.
    net : dict, optional
        Cut-offs and tops for the summary by zone.
    rockphysics, export : dict, optional
        For `run_rock_physics` and `export_layers`.
    zones : list of dict, optional
        Intervals, each with a `top`, a `bottom` and sections of its own.

    Examples
    --------
    >>> Settings(water={"rw": 0.05}).water.rw
    0.05
    """

    ZONED: ClassVar[tuple[str, ...]] = (
        "shale", "porosity", "lithology", "borehole", "water", "merge", "cementation", "saturation", "permeability",
    )  # fmt: skip

    input: Input = Input()
    curves: dict[str, str] = Field(default={}, description="ROLE = NAME, where the mnemonic does not tell")
    shale: Shale = Shale()
    porosity: Porosity = Porosity()
    lithology: Lithology = Lithology()
    borehole: Borehole = Borehole()
    temperature: Temperature = Temperature()
    water: Water = Water()
    merge: Merge = Merge()
    cementation: Cementation = Cementation()
    saturation: Saturation = Saturation()
    permeability: Permeability = Permeability()
    net: Net = Net()
    rockphysics: RockPhysics = RockPhysics()
    export: Export = Export()
    zones: list[Zone] = []
