"""The phase diagram of a Kitaev wire, as a finite wire shows it.

The wire is topological for |mu| < 2J and any gap. Its ends decouple fastest near delta = J and
mu = 0; inside the ellipse (mu/2)^2 + delta^2 = J^2 the splitting oscillates. The first panel
names each phase: the wire is gapless on the lines |mu| = 2J, and between them at delta = 0.
"""

import argparse

import numpy as np

from fockcheck import run_sweep
from meanfield import Device, Wire

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--steps", type=int, default=20, help="grid steps in each unit of J")
parser.add_argument("--store", metavar="FILE", help="keep the points, and resume from them")
parser.add_argument("--plot", metavar="FILE")
options = parser.parse_args()

steps = options.steps
sweep = run_sweep(
    "modes",
    Device(wire=Wire(sites=16, J=1, delta=1, mu=0)),
    vary={
        "mu": np.arange(-3 * steps, 3 * steps + 1) / steps,
        "delta": np.arange(3 * steps // 2 + 1) / steps,
    },
    store=options.store,
)
print(sweep)
if options.plot:
    sweep.plot(options.plot, columns=["invariant", "log:splitting", "bulk_gap"], style="map")
