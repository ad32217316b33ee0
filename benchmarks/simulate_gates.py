"""Every logical gate in proofs/ on the two example devices, and smooth pulses against square ones.

`python benchmarks/simulate_gates.py short` or `long` or `envelopes` runs one part.
"""

import os
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from fockcheck import load_program
from fockcheck.bridge.simulation.simulate import simulate

ROOT = Path(__file__).parents[1]
SHORT, LONG = (ROOT / "examples" / f"{name}_wires.toml" for name in ("short", "long"))
TWO_WIRE_GATES = ROOT / "proofs" / "04_two_wire_gates.pulse"


def run_proofs(device, infidelity):
    """Each `claim` that names a logical gate and is a sequence of pulses."""
    met = []
    for path in sorted((ROOT / "proofs").glob("*.pulse")):
        program, start = load_program(path), time.perf_counter()
        names = [c.name for c in program.claims if c.expected and c.right.facts.names_gate]
        gates = (
            simulate(program, device, infidelity=infidelity, claims=names).claims if names else ()
        )
        if gates:
            worst, durations = max(1 - g.fidelity for g in gates), [g.duration for g in gates]
            seconds = time.perf_counter() - start
            met.append(worst <= infidelity)
            print(
                f"{device.stem} {path.stem:20} {len(gates):2} gates, worst 1 - F {worst:.2e} "
                f"(target {infidelity:g}): {'met' if met[-1] else 'MISSED'}; durations "
                f"{min(durations):.0f} to {max(durations):.0f}; {seconds:.0f} s",
                flush=True,
            )
    return all(met)


def compare_envelopes(device, infidelity):
    smooth, square = (
        simulate(TWO_WIRE_GATES, device, infidelity=infidelity, claims="H23", envelope=envelope)
        for envelope in ("auto", "square")
    )
    durations = [result.claims[0].duration for result in (smooth, square)]
    is_met = smooth.is_met and square.is_met and durations[0] < durations[1]
    print(
        f"{device.stem} Hadamard at {infidelity:g}: smooth {durations[0]:.0f}, square "
        f"{durations[1]:.0f}, a factor {durations[1] / durations[0]:.1f} (target above 1): "
        f"{'met' if is_met else 'MISSED'}",
        flush=True,
    )
    return is_met


PARTS = {
    "short": lambda: [run_proofs(SHORT, 1e-3), run_proofs(SHORT, 1e-6)],
    "long": lambda: [run_proofs(LONG, 1e-3)],
    "envelopes": lambda: [
        compare_envelopes(d, e) for d in (SHORT, LONG) for e in (1e-3, 1e-4, 1e-6)
    ],
}

if __name__ == "__main__":
    met = [each for part in sys.argv[1:] or PARTS for each in PARTS[part]()]
    sys.exit(not all(met))
