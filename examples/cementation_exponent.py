"""m from the three porosities: separate vugs raise it, and a little fracture porosity lowers it much."""

import matplotlib.pyplot as plt
import numpy as np

import petro

total, vug = 0.12, np.linspace(0, 0.08, 81)

figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
for fracture in (0, 0.001, 0.005, 0.02):
    ax.plot(vug, petro.triple_porosity_m(total, vug, fracture), label=f"{fracture:g}")
ax.set(title=f"Total porosity {total}", xlabel="Vug porosity (v/v)", ylabel="Cementation exponent, m")
ax.legend(title="Fracture porosity")
plt.show()
