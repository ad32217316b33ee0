"""Measurements with feedback against paulimer, which follows all the branches at once.

The protocol is the braid of proofs/11_measured_braid.pulse, repeated: three measurements and two
corrections each time. paulimer finds no scalars. Reading the program is not timed.
"""

from _timing import clock, compare, judge, run
from paulimer import OutcomeCompleteSimulation, SparsePauli, UnitaryOpcode

import fockcheck as fc

PROGRAM = """
wires 3
encoding custom(stabilizers = [Zw[1] * Zw[2], I * L[3] * R[3]], x = [Xw[1] * Xw[2]], z = [Zw[1]])
outcome {outcomes}
let measure(a, b, result) = project(I * a * b, result)
let measured_braid(s, t, u) =
    measure(L[3], L[1], s) then measure(L[3], R[1], t) then measure(L[3], R[3], u) then
    when(u, 1, R[1] * L[3]) then when(s * t, 1, L[1] * R[1])
claim "braids": {braids} ~ S[1]^{power}
"""

# Jordan-Wigner on qubits 0 to 2. Qubits 3 and 4 are entangled with wires 1 and 2, to follow all
# their states at once.
MEASURED = [*map(SparsePauli, ("-Y0 Z1 X2", "X0 Z1 X2", "-Z2"))]
CORRECTIONS = [*map(SparsePauli, ("X0 Z1 X2", "Z0"))]
START = [*map(SparsePauli, ("X0 X3", "Z0 Z3", "X1 X4", "Z1 Z4", "-Z2"))]


def time_fockcheck(braids, power):
    names = [f"s{k}, t{k}, u{k}" for k in range(braids)]
    steps = " then ".join(f"measured_braid({outcomes})" for outcomes in names)
    program = fc.parse_program(PROGRAM.format(outcomes=", ".join(names), braids=steps, power=power))
    [claim] = program.claims
    return clock(
        lambda: fc.check_proportional(claim.left, claim.right, encoding=program.encoding).verdict
    )


def decide_in_paulimer(braids, power):
    """Whether undoing `power` braids restores the start's stabilizers, on every branch."""
    simulation = OutcomeCompleteSimulation(5)
    simulation.apply_unitary(UnitaryOpcode.X, [2])
    for wire in (0, 1):
        simulation.apply_unitary(UnitaryOpcode.PrepareBell, [wire, wire + 3])
    for _ in range(braids):
        s, t, u = map(simulation.measure, MEASURED)
        simulation.apply_conditional_pauli(CORRECTIONS[0], [u])
        simulation.apply_conditional_pauli(CORRECTIONS[1], [s, t])
    for _ in range(power % 4):
        simulation.apply_unitary(UnitaryOpcode.SqrtZInv, [0])
    checks = [simulation.measure(stabilizer) for stabilizer in START]
    # An outcome is its shift plus its row of the matrix times the random bits; 0 stands for +1.
    shift, matrix = simulation.outcome_shift, simulation.outcome_matrix
    bits = range(simulation.random_outcome_count)
    is_broken = any(shift[k] or any(matrix[k, bit] for bit in bits) for k in checks)
    return "refuted" if is_broken else "proved"


def main():
    print("A false claim")  # It also loads what fockcheck imports on first use.
    verdicts = {time_fockcheck(1, power=3).value, decide_in_paulimer(1, power=3)}
    judge("both refute it", is_met=verdicts == {"refuted"})
    for braids in (1, 3, 4):
        ours = time_fockcheck(braids, power=braids)
        theirs = clock(decide_in_paulimer, braids, braids, repeats=7)
        print(f"{3 * braids} measurements: fockcheck {ours.value}, paulimer {theirs.value}")
        if ours.value != "undecided":
            compare(ours, "paulimer", theirs)
            judge("both prove it", is_met=ours.value == theirs.value == "proved")
    theirs = clock(decide_in_paulimer, 3333, 3333)
    print(f"9999 measurements: paulimer {theirs.value}, in {theirs.seconds:.2g} s")


if __name__ == "__main__":
    run(main)
