"""Calibrating and scoring four-pulse gates on three wires of 50 sites. It has no peer."""

from functools import partial
from pathlib import Path

from _timing import clock, judge, run

from fockcheck import parse_program, simulate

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


def main():
    import openfermion  # noqa: F401  (The symbolic layer's import takes seconds, and is not timed.)

    program = parse_program(GATES)
    for claim in program.claims:
        result, seconds = clock(partial(simulate, program, DEVICE, claims=claim.name))
        [gate] = result.claims
        print(f"{claim.name}: 1 - F = {1 - gate.fidelity:.1e}, duration {gate.duration:.0f}")
        text = f"calibrated and scored in {seconds:.1f} s (target {TARGET_SECONDS})"
        judge(text, is_met=seconds < TARGET_SECONDS and gate.is_met)


if __name__ == "__main__":
    run(main)
