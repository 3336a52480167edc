"""Compare cut-offs: in bedded rock a plain one takes dark beds for vugs, and contrast with each bed does not."""

import matplotlib.pyplot as plt
import numpy as np

import fmi

well = fmi.make_well(fmi.WellDesign(seed=11, length=1))
image = fmi.ImageLog(well.image, well.depth, "conductivity")
masks = {"truth": well.true_labels == fmi.Label.VUG}
for method in ("background", "otsu", "multi-otsu", "mode-sigma"):
    masks[method] = fmi.segment_vugs(image, diameter="8.5in", method=method)

figure, axes = plt.subplots(1, len(masks), sharey=True, figsize=(11, 4), layout="constrained")
for ax, (name, mask) in zip(axes, masks.items(), strict=True):
    fmi.plot_image(image, labels=mask, ax=ax).label_outer()
    ax.set_title(f"{name}: {mask[np.isfinite(well.image)].mean():.3f}")
plt.show()
