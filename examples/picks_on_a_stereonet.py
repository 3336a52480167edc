"""Pick the planes of an image, and draw their poles. `fmi.read_dips` gives the same kind of list from a table."""

import matplotlib.pyplot as plt

import fmi

well = fmi.make_well(fmi.WellDesign(seed=2, length=4, open_per_m=2, vug_porosity=0.01))
image = fmi.ImageLog(well.image, well.depth, "conductivity")
picks = fmi.find_planes(image, diameter="8.5in")

figure = plt.figure(figsize=(9, 4.5), layout="constrained")
fmi.plot_image(image, picks=picks, ax=figure.add_subplot(1, 3, 1))
fmi.plot_stereonet(picks, ax=figure.add_subplot(1, 3, (2, 3), projection="polar"))
plt.show()
