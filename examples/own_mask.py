"""Porosity and vug sizes from a mask of your own, such as another program's."""

import matplotlib.pyplot as plt
import numpy as np

import fmi

well = fmi.make_well(fmi.WellDesign(seed=3, length=2))
mask = well.true_labels == fmi.Label.VUG  # yours could be np.asarray(PIL.Image.open("mask.png").convert("L")) > 127
labels = np.where(np.isnan(well.image), fmi.Label.NOT_MEASURED, mask)  # or the gaps would count as tight rock

vugs = fmi.measure_vugs(mask, well.depth, diameter="8.5in")
large = vugs[vugs["area_cm2"] > 2]
curves = fmi.porosity_curves(labels, well.depth, diameter="8.5in")

figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(7, 4.5), layout="constrained")
fmi.plot_image(fmi.ImageLog(well.image, well.depth, "conductivity"), labels=labels, ax=left)
left.scatter(large["azimuth"], large["depth"], s=80, facecolors="none", edgecolors="red")
left.set_title(f"{len(large)} of {len(vugs)} vugs are over 2 cm2")
right.plot(curves["PHI_VUG"], curves.depth)
right.set(xlabel="PHI_VUG (v/v)", xlim=(0, None))
plt.show()
