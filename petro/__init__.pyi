from .commands.export import export_layers
from .commands.rockphysics import run_rock_physics
from .commands.run import run
from .config import load_settings
from .core.errors import InputError
from .core.flags import Flag
from .core.logs import Curve, LogTable
from .core.notes import Notes
from .core.resample import to_log_resolution
from .export.upscale import shape_factor
from .io.logs.read import read_logs
from .io.tables.core import read_core
from .models.borehole import (
    arps,
    formation_temperature,
    horner_temperature,
    invasion_corrected,
    rw_from_salinity,
    rw_from_sp,
)
from .models.cementation import (
    aguilera_2004_m,
    borai_m,
    density_log_m,
    effective_medium_m,
    focke_munn_m,
    lucia_m,
    nugent_m,
    primary_ratio_m,
    ragland_interparticle_m,
    ragland_moldic_m,
    shell_m,
    triple_porosity_m,
)
from .models.lithology import Mineral, mineral_volumes
from .models.moduli import dynamic_moduli
from .models.permeability import (
    elastic_stoneley,
    flow_zone_indicator,
    fracture_permeability,
    fzi_permeability,
    reservoir_quality_index,
    stoneley_fzi,
    stoneley_permeability,
    timur_permeability,
)
from .models.porosity import (
    apparent_matrix,
    density_porosity,
    dielectric_porosity,
    neutron_density_porosity,
    pore_type,
    raymer_porosity,
    shale_corrected,
    velocity_deviation,
    wyllie_porosity,
)
from .models.saturation import archie_sw, indonesia_sw, simandoux_sw
from .models.shale import (
    clavier,
    combine_shale,
    crossplot_shale,
    larionov_old,
    larionov_young,
    resistivity_shale,
    shale_index,
    steiber,
)
from .models.triple_porosity import find_depth_shift, secondary_agreement, split_porosity
from .plot.notebook import plot_logs
from .rockphysics.bounds import Elastic, hashin_shtrikman, hill, reuss, voigt
from .rockphysics.fluids import Fluid, brine, gas, gassmann, oil, substitute_fluid, wood
from .rockphysics.inclusions import berryman_pq, differential, kuster_toksoz, self_consistent
from .rockphysics.models import (
    Inversion,
    PoreShapes,
    Rock,
    Velocities,
    greenberg_castagna_vs,
    inclusion_velocities,
    invert_aspect,
    invert_pore_types,
    xu_payne,
)
from .settings import Settings
from .stages.evaluation import Evaluation, evaluate

__version__: str

__all__ = [
    "Curve",
    "Elastic",
    "Evaluation",
    "Flag",
    "Fluid",
    "InputError",
    "Inversion",
    "LogTable",
    "Mineral",
    "Notes",
    "PoreShapes",
    "Rock",
    "Settings",
    "Velocities",
    "aguilera_2004_m",
    "apparent_matrix",
    "archie_sw",
    "arps",
    "berryman_pq",
    "borai_m",
    "brine",
    "clavier",
    "combine_shale",
    "crossplot_shale",
    "density_log_m",
    "density_porosity",
    "dielectric_porosity",
    "differential",
    "dynamic_moduli",
    "effective_medium_m",
    "elastic_stoneley",
    "evaluate",
    "export_layers",
    "find_depth_shift",
    "flow_zone_indicator",
    "focke_munn_m",
    "formation_temperature",
    "fracture_permeability",
    "fzi_permeability",
    "gas",
    "gassmann",
    "greenberg_castagna_vs",
    "hashin_shtrikman",
    "hill",
    "horner_temperature",
    "inclusion_velocities",
    "indonesia_sw",
    "invasion_corrected",
    "invert_aspect",
    "invert_pore_types",
    "kuster_toksoz",
    "larionov_old",
    "larionov_young",
    "load_settings",
    "lucia_m",
    "mineral_volumes",
    "neutron_density_porosity",
    "nugent_m",
    "oil",
    "plot_logs",
    "pore_type",
    "primary_ratio_m",
    "ragland_interparticle_m",
    "ragland_moldic_m",
    "raymer_porosity",
    "read_core",
    "read_logs",
    "reservoir_quality_index",
    "resistivity_shale",
    "reuss",
    "run",
    "run_rock_physics",
    "rw_from_salinity",
    "rw_from_sp",
    "secondary_agreement",
    "self_consistent",
    "shale_corrected",
    "shale_index",
    "shape_factor",
    "shell_m",
    "simandoux_sw",
    "split_porosity",
    "steiber",
    "stoneley_fzi",
    "stoneley_permeability",
    "substitute_fluid",
    "timur_permeability",
    "to_log_resolution",
    "triple_porosity_m",
    "velocity_deviation",
    "voigt",
    "wood",
    "wyllie_porosity",
    "xu_payne",
]
