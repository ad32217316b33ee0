"""An interacting wire whose two ground states are known, and exactly degenerate at any length.

With m = √(V² + 4JV + 4J² − 4Δ²), set μ = V + m, and half of that on the two end sites. Then one
pair of states has the least energy on every bond at once: −(J + (V + m)/2) for each.
"""

import argparse
import math

from tabulate import tabulate

from fockcheck import compare_engines
from meanfield import Device, Wire

J = 1.0
DELTA = 1.0

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sites", type=int, default=12)
sites = parser.parse_args().sites

table = []
for V in (0.25, 1.0, 2.25, 4.0):
    mu = V + math.sqrt((V + 2 * J) ** 2 - 4 * DELTA**2)
    wire = Wire(sites=sites, J=J, delta=DELTA, V=V, mu=[mu / 2, *[mu] * (sites - 2), mu / 2])
    curves = compare_engines(Device(wire=wire)).curves
    even = curves["even_energy"]
    odd = curves["odd_energy"]
    found = [even["exact"], odd["exact"], even["hfb"], even["pairing"]]
    table.append([V, -(sites - 1) * (J + mu / 2), *(value.item() for value in found)])
heads = ["V", "closed form", "exact even", "exact odd", "hfb even", "pairing even"]
print(tabulate(table, heads, floatfmt=["g"] + [".8f"] * 5))
