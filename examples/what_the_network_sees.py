"""What the network takes each pixel for, before contrast and geometry have had their say."""

import matplotlib.pyplot as plt

import fmi

well = fmi.make_well(fmi.WellDesign(seed=4, length=2, healed_per_m=1, damage=True))
image = fmi.ImageLog(well.image, well.depth, "conductivity")
probabilities = fmi.class_probabilities(image, diameter="8.5in")

figure, axes = plt.subplots(1, 6, sharey=True, figsize=(11, 4), layout="constrained")
fmi.plot_image(image, ax=axes[0])
for ax, name in zip(axes[1:], ("VUG", "OPEN", "HEALED", "BREAKOUT", "TOOL_MARK"), strict=True):
    extent = 0, 360, image.bottom, image.top
    ax.imshow(probabilities[fmi.PixelClass[name]], cmap="Blues", vmin=0, vmax=1, extent=extent, aspect="auto")
    ax.set(title=name, xticks=[])
plt.show()
