from .analysis.analyse import Analysis, analyse
from .commands.run import run
from .core.geometry import Sinusoid, apparent_dip, true_dip
from .core.image import ImageLog
from .io.read import read_image
from .planes.picks import Pick
from .planes.profiles import luthi_souhaite_aperture
from .plot.notebook import plot_composite
from .pores.labelling import Label
from .pores.thresholds import mode_sigma_cutoff, multi_otsu_cutoff, otsu_cutoff, valley_cutoff
from .preprocessing.normalise import dynamic_image, static_image
from .settings import Settings
from .synthetic.well import WellDesign, make_well

__version__: str

__all__ = [
    "Analysis",
    "ImageLog",
    "Label",
    "Pick",
    "Settings",
    "Sinusoid",
    "WellDesign",
    "analyse",
    "apparent_dip",
    "dynamic_image",
    "luthi_souhaite_aperture",
    "make_well",
    "mode_sigma_cutoff",
    "multi_otsu_cutoff",
    "otsu_cutoff",
    "plot_composite",
    "read_image",
    "run",
    "static_image",
    "true_dip",
    "valley_cutoff",
]
