"""Every logical gate in proofs/ on the two example devices, and smooth pulses against square ones.

`python benchmarks/simulate_gates.py short` or `long` or `envelopes` runs one part.
"""

import sys
from functools import partial
from pathlib import Path

from _timing import clock, judge, run

from fockcheck import load_program, simulate

ROOT = Path(__file__).parents[1]
SHORT, LONG = (ROOT / "examples" / f"{name}_wires.toml" for name in ("short", "long"))
TWO_WIRE_GATES = ROOT / "proofs" / "04_two_wire_gates.pulse"


def run_proofs(device, infidelity):
    """Each `claim` that names a logical gate and is a sequence of pulses."""
    for path in sorted((ROOT / "proofs").glob("*.pulse")):
        program = load_program(path)
        names = [c.name for c in program.claims if c.expected and c.right.facts.names_gate]
        if not names:
            continue
        job = partial(simulate, program, device, infidelity=infidelity, claims=names)
        result, seconds = clock(job)
        if gates := result.claims:
            worst = max(1 - gate.fidelity for gate in gates)
            durations = [gate.duration for gate in gates]
            judge(
                f"{device.stem} {path.stem:20} {len(gates):2} gates in {seconds:.0f} s, durations "
                f"{min(durations):.0f} to {max(durations):.0f}, worst 1 - F {worst:.2e} "
                f"(target {infidelity:g})",
                is_met=worst <= infidelity,
            )


def compare_envelopes(device, infidelity):
    smooth, square = (
        simulate(TWO_WIRE_GATES, device, infidelity=infidelity, claims="H23", envelope=envelope)
        for envelope in ("auto", "square")
    )
    durations = [result.claims[0].duration for result in (smooth, square)]
    judge(
        f"{device.stem} Hadamard at {infidelity:g}: smooth {durations[0]:.0f}, square "
        f"{durations[1]:.0f}, a factor {durations[1] / durations[0]:.1f} (target above 1)",
        is_met=smooth.is_met and square.is_met and durations[0] < durations[1],
    )


PARTS = {
    "short": lambda: [run_proofs(SHORT, 1e-3), run_proofs(SHORT, 1e-6)],
    "long": lambda: [run_proofs(LONG, 1e-3)],
    "envelopes": lambda: [
        compare_envelopes(d, e) for d in (SHORT, LONG) for e in (1e-3, 1e-4, 1e-6)
    ],
}


def main():
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()


if __name__ == "__main__":
    run(main)
