"""Plots what crit does for Gaze of the Twins, and how far one fight can stray from the average.

usage: python crit.py [PICTURE]      needs matplotlib and pandas; without a file name, it opens a window
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import PercentFormatter

import procchain


def main() -> None:
    gaze = procchain.load("gaze-of-the-twins-5.4")
    crit = np.linspace(0.1, 0.6, 11)
    long_run = gaze.sweep({"base_crit": crit}, "buffs.gaze.uptime").to_pandas()
    ends = ["buffs.gaze.uptime_quantiles.0.05", "buffs.gaze.uptime_quantiles.0.95"]
    fights = gaze.sweep({"base_crit": crit}, ends, length="3m").to_pandas()

    figure, axes = plt.subplots(layout="constrained")
    axes.fill_between(crit, fights[ends[0]], fights[ends[1]], alpha=0.2, label="nine in ten three-minute fights")
    axes.plot(crit, long_run["buffs.gaze.uptime"], label="the long run")
    axes.set(title=gaze.name, xlabel="crit chance without the buff", ylabel="uptime", ylim=(0, None))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="lower right")
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1])
    else:
        plt.show()


if __name__ == "__main__":
    main()
