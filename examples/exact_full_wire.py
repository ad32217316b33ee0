"""At μ = 0 and V = −4J, pairing theory finds Δ = J. A single exact wire is simply full.

That theory leaves out the Hartree shift, which at half filling moves μ by 4J: out of the band.
"""

import argparse

from fockcheck import compare_engines, exact
from meanfield import Device, Wire, solve_gap

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sites", type=int, default=10)
sites = parser.parse_args().sites

device = Device(wire=Wire(sites=sites, J=1, delta="self-consistent", mu=0, V=-4))
print(solve_gap(device), exact.find_levels(device), compare_engines(device), sep="\n\n")
