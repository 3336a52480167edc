"""The classical method by hand: normalise, cut the histogram, find edges, fit a sinusoid, and split the porosity."""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage

import fmi
import petro

# One uniform bed with one fracture, which is what a plain cut-off and a single fit can manage.
design = fmi.WellDesign(seed=1, length=1, shale_share=0, seams_per_m=0, healed_per_m=0, open_per_m=1)
well, diameter = fmi.make_well(design), design.diameter
image = fmi.ImageLog(well.image, well.depth, "conductivity")
signal = np.log(fmi.condition_image(image, diameter=diameter).pixels)

is_vug = ndimage.binary_opening(signal > fmi.otsu_cutoff(signal), np.ones((2, 2)))  # dark, and no thin line

edges, _ = fmi.sobel_edges(signal, sigma=1)
edges[ndimage.binary_dilation(is_vug, iterations=4)] = 0  # the rims of vugs are edges too
azimuth = (np.arange(image.columns) + 0.5) * 360 / image.columns
is_seen = edges.any(axis=0)
trace = fmi.fit_sinusoid(well.depth[edges.argmax(axis=0)][is_seen], azimuth[is_seen])
on_trace = np.abs(well.depth[:, None] - trace.at(np.radians(azimuth))) < 0.004

kinds = [np.isnan(signal), is_vug, on_trace]
labels = np.select(kinds, [fmi.Label.NOT_MEASURED, fmi.Label.VUG, fmi.Label.FRACTURE], fmi.Label.MATRIX)
curves = fmi.porosity_curves(labels, well.depth, diameter=diameter)
total = np.interp(curves.depth, well.true_curves.depth, well.true_curves["PHIT"])  # as logs would give it
parts = petro.split_porosity(total, curves["PHI_VUG"], curves["FRAC_AREA"] * 0.2 / 8)  # 0.2 mm open, drawn 8 mm wide

figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(7, 4.5), layout="constrained")
fmi.plot_image(image, labels=labels, ax=left)
left.set_title(f"A fracture dips {trace.dip(diameter / 2):.0f} toward {trace.azimuth:.0f}")
for name, porosity in zip(("Matrix", "Vugs", "Fractures"), parts[:3], strict=True):
    right.plot(porosity, curves.depth, label=name)
right.set(xlabel="Porosity (v/v)", xlim=(0, None))
right.legend()
plt.show()
