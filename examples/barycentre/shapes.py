"""Draws the barycentres between a ring and a cross. It needs the Python package and Matplotlib.

usage: shapes.py PICTURE
"""
import sys

import elpis
import numpy as np
from matplotlib.figure import Figure

y, x = np.indices((128, 128)) - 63.5
ring = abs(np.hypot(x, y) - 46) < 7
cross = (np.minimum(abs(x + y), abs(x - y)) < 10) & (np.hypot(x, y) < 58)
shapes = np.array([ring / ring.sum(), cross / cross.sum()])

figure = Figure(figsize=(8.4, 1.25))
for axes, share in zip(figure.subplots(1, 7), np.linspace(0, 1, 7)):
    middle = elpis.barycentre(histograms=shapes, weights=[1 - share, share], alpha=0.15).require_optimal()
    axes.imshow(middle.histogram, cmap="Blues")
    axes.set_axis_off()
figure.subplots_adjust(0, 0, 1, 1, 0.02)
figure.savefig(sys.argv[1], dpi=100)
