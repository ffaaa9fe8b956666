"""Gives one picture the colours of another, with a point for each pixel. It needs the Python package and Matplotlib.

usage: colours.py PICTURE
"""
import sys

import elpis
import numpy as np
from matplotlib.figure import Figure

y, x = np.indices((180, 240)) / 180
grain = np.random.default_rng(0).normal(0, 0.012, (2, *x.shape, 3))
hills = sum(y > 0.45 + 0.14 * k + 0.07 * np.sin((4 + k) * x + 2 * k) for k in range(3)) / 3
sun = np.exp(-((x - 0.9) ** 2 + (y - 0.28) ** 2) / 0.02) * (hills == 0)
day = np.dstack([0.45 + 0.4 * sun + 0.2 * y - 0.5 * hills, 0.65 + 0.3 * sun - 0.25 * hills, 0.9 - 0.7 * hills**0.5])
wave = y + 0.08 * np.sin(7 * x)
dusk = np.dstack([0.95 - 0.75 * wave**2, 0.8 - 0.75 * wave + 0.1 * np.cos(3 * x), 0.3 + 0.2 * np.sin(3 * wave + x)])
day, dusk = np.clip([day, dusk] + grain, 0, 1)

pixels, palette = day.reshape(-1, 3), dusk.reshape(-1, 3)
plan = elpis.transport(from_points=pixels, to_points=palette, alpha=100).require_optimal()
# Each pixel gets the mean of the colours that it is sent to.
moved = plan.apply(palette) * len(pixels)

figure = Figure(figsize=(7.4, 1.8))
for axes, picture in zip(figure.subplots(1, 3), (day, dusk, moved.reshape(day.shape).clip(0, 1))):
    axes.imshow(picture)
    axes.set_axis_off()
figure.subplots_adjust(0, 0, 1, 1, 0.02)
figure.savefig(sys.argv[1], dpi=80)
