"""What the notebooks share. Any module beside cas_project.py can be imported in them."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

WAVELENGTH = 0.15406  # nm, Cu Kα
CATALYST_MASS = 0.020  # g in each test
PHOTON_FLUX = 2.4  # mmol/h at 365 nm


def read_table(file):
    return pd.read_csv(file, comment="#")


def fit_anatase_peak(scan):
    """The centre and width of the (101) peak, and the crystallite size by Scherrer's equation."""
    near = scan[scan.two_theta.between(22.5, 26.9)]
    height = near.counts - scan.counts.quantile(0.25)
    top = height > 0.3 * height.max()
    # The logarithm of a Gaussian is a parabola.
    curvature, slope, _ = np.polyfit(near.two_theta[top], np.log(height[top]), 2, w=height[top])
    centre, width = -slope / (2 * curvature), np.sqrt(-4 * np.log(2) / curvature)
    size = 0.9 * WAVELENGTH / (np.radians(width) * np.cos(np.radians(centre / 2)))
    return {"centre": centre, "width": width, "size": size}


def hydrogen_rate(run):
    """In mmol/g/h, from a straight line through the gas chromatograph's readings."""
    return np.polyfit(run.time_h, run.hydrogen_umol, 1)[0] / 1000 / CATALYST_MASS


def quantum_efficiency(rate):
    """In per cent. One molecule takes two electrons."""
    return 100 * 2 * rate * CATALYST_MASS / PHOTON_FLUX


def axes(x_label, y_label):
    _, ax = plt.subplots(figsize=(4.8, 3), dpi=90, layout="constrained")
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.spines[["top", "right"]].set_visible(False)
    return ax
