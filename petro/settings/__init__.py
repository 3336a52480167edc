"""Every parameter of `petro`, with its default and its valid range."""

from typing import ClassVar

from pydantic import BaseModel, ConfigDict, Field

from petro.settings.base import AnyLength, Section
from petro.settings.elastic import RockPhysics
from petro.settings.evaluation import (
    Borehole,
    Cementation,
    Core,
    Lithology,
    Net,
    Permeability,
    Porosity,
    Saturation,
    Shale,
    Temperature,
    Water,
)
from petro.settings.export import Export
from petro.settings.merge import Merge
from petro.settings.nmr import Nmr
from petro.settings.reading import Input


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
    core, nmr : dict, optional
        How core joins the logs, and how T2 bins are read.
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
    core: Core = Core()
    nmr: Nmr = Nmr()
    net: Net = Net()
    rockphysics: RockPhysics = RockPhysics()
    export: Export = Export()
    zones: list[Zone] = Field(default=[])
