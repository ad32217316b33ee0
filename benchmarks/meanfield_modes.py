"""All the modes against OpenFermion, and the edge mode alone against the length of the wire.

Both libraries get one BLAS thread unless OPENBLAS_NUM_THREADS says otherwise.
"""

import math
import multiprocessing
import os
import resource
import sys
import time
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from meanfield import (
    Device,
    Disorder,
    Wire,
    compute_edge_profile,
    find_edge_modes,
    find_modes,
)

WIRE = {"J": 1.0, "delta": 0.5, "mu": 0.25}


def judge(text, is_met):
    print(f"  {text}: {'met' if is_met else 'MISSED'}")
    return is_met


def race_openfermion(sites=2000, target=20):
    import openfermion

    above = np.eye(sites, k=1)
    hermitian = -WIRE["J"] * (above + above.T) - WIRE["mu"] * np.eye(sites)
    peer = openfermion.QuadraticHamiltonian(hermitian, -WIRE["delta"] * (above - above.T))
    start = time.perf_counter()
    energies = np.sort(abs(peer.diagonalizing_bogoliubov_transform()[0]))
    their_time = time.perf_counter() - start
    print(f"All modes, N = {sites}\n  OpenFermion {their_time:.1f} s")

    uniform, met = Device(wire=Wire(sites=sites, **WIRE)), []
    # Disorder takes away the reflection symmetry, which the solver would otherwise use.
    disordered = replace(uniform, disorder=Disorder(seed=1, mu=0.3))
    for name, device in {"uniform": uniform, "disordered": disordered}.items():
        start = time.perf_counter()
        modes = find_modes(device)
        seconds = time.perf_counter() - start
        print(f"  find_modes, {name}: {seconds:.2f} s, residual {modes.residual:.0e}")
        if device is uniform:
            print(f"  the energies differ by {abs(modes.energies - energies).max():.0e} at most")
        ratio = their_time / seconds
        met.append(judge(f"{ratio:.0f} times faster (target {target})", ratio >= target))
    return all(met)


def measure_edge(sites):
    """Seconds, error against the closed form, and the peak memory of this process in bytes."""
    start = time.perf_counter()
    edge = find_edge_modes(Device(wire=Wire(sites=sites, **WIRE)))
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    error = abs(edge.f0[0] - compute_edge_profile(sites=sites, **WIRE)).max()
    return seconds, error, peak * (1 if sys.platform == "darwin" else 1024)


def scale_edge():
    print("Edge mode alone")
    timings = {}
    for sites in (10**4, 10**5, 10**6):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            timings[sites], error, peak = pool.apply(measure_edge, (sites,))
        print(f"  N = {sites:>7}: {timings[sites]:.2f} s, {peak / 1e6:.0f} MB, error {error:.0e}")
    power = math.log10(timings[10**6] / timings[10**4]) / 2
    is_linear = judge(f"time grows as N^{power:.2f} (target: linear, under 1.2)", power < 1.2)
    return judge(f"{peak / 1e9:.2f} GB at N = 10^6 (target: under 1)", peak < 1e9) and is_linear


if __name__ == "__main__":
    # The edge goes first: a child process inherits the peak memory of its parent.
    sys.exit(not all([scale_edge(), race_openfermion()]))
