"""Calibrating and scoring four-pulse gates on three wires of 50 sites, on one BLAS thread.

The peer is `meanfield`'s general propagator on the finished schedule: it does no calibration, and
finds only the rotation from which a fidelity would follow.
"""

import os
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from fockcheck import parse_program
from fockcheck.bridge.simulation.simulate import simulate
from meanfield.dynamics.propagator import Propagator
from meanfield.quadratic import build_wires

DEVICE = Path(__file__).parents[1] / "examples" / "long_wires.toml"
TARGET_SECONDS = 10
GATES = """
wires 3
let Sij(i, j) = pulse(R[i] + R[j]) then pulse(L[i] + L[j])
claim "X[1], four pulses on one end each":
    pulse(L[3]) then pulse(R[2]) then pulse(L[2]) then pulse(R[1]) ~ X[1]
claim "four different pulses on two wires each":
    Sij(2, 3) then Sij(1, 2) ~ CZ[1,2] * SWAP[1,2] * CY[1,2] * Z[2] * Sdg[1]
"""


def race(program, name):
    start = time.perf_counter()
    [gate] = simulate(program, DEVICE, claims=name).claims
    ours = time.perf_counter() - start
    device, start = gate.device, time.perf_counter()
    sites = device.total_sites
    Propagator(device, build_wires(device), tolerance=1e-6).pull_back(np.eye(4 * sites, 2 * sites))
    theirs = time.perf_counter() - start
    is_met = ours < TARGET_SECONDS and gate.is_met
    print(f"{name}: 1 - F = {1 - gate.fidelity:.1e}, duration {gate.duration:.0f}")
    print(f"  calibrated and scored in {ours:.1f} s (target {TARGET_SECONDS}): ", end="")
    print("met" if is_met else "MISSED")
    print(f"  the general propagator alone takes {theirs:.1f} s, {theirs / ours:.1f} times as long")
    return is_met


if __name__ == "__main__":
    import openfermion  # noqa: F401  (The symbolic layer's import takes seconds, and is not timed.)

    program = parse_program(GATES)
    met = [race(program, claim.name) for claim in program.claims]
    sys.exit(not all(met))
