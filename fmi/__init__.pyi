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
from .segmentation.classes import PixelClass
from .settings import Settings
from .synthetic.well import WellDesign, make_well
from .toolkit.images import class_probabilities, condition_image, fill_gaps, sobel_edges
from .toolkit.planes import find_planes, fit_sinusoid, read_dips
from .toolkit.plots import plot_image, plot_stereonet
from .toolkit.vugs import measure_vugs, porosity_curves, segment_vugs

__version__: str

__all__ = [
    "Analysis",
    "ImageLog",
    "Label",
    "Pick",
    "PixelClass",
    "Settings",
    "Sinusoid",
    "WellDesign",
    "analyse",
    "apparent_dip",
    "class_probabilities",
    "condition_image",
    "dynamic_image",
    "fill_gaps",
    "find_planes",
    "fit_sinusoid",
    "luthi_souhaite_aperture",
    "make_well",
    "measure_vugs",
    "mode_sigma_cutoff",
    "multi_otsu_cutoff",
    "otsu_cutoff",
    "plot_composite",
    "plot_image",
    "plot_stereonet",
    "porosity_curves",
    "read_dips",
    "read_image",
    "run",
    "segment_vugs",
    "sobel_edges",
    "static_image",
    "true_dip",
    "valley_cutoff",
]
