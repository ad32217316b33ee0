"""Long pulse sequences against Stim, and the time of whole commands.

Each sequence is random two-end pulses followed by their inverse, written as other pulses, so the
claim that it equals 1 is true, no neighbours cancel, and the exact scalar has to be found. Building
the pulses is not timed, for fockcheck or for Stim, except in the whole commands.
"""

import math
import random
import statistics
import tempfile
from pathlib import Path

import stim
from _timing import clock, clock_python, compare, judge, run

import fockcheck as fc

WIRES = 100
PULSES = 10_000
STIM_COMMAND = """
import sys, stim
simulator = stim.TableauSimulator()
simulator.do_circuit(stim.Circuit.from_file(sys.argv[1]))
sys.exit(simulator.current_inverse_tableau() != stim.Tableau(simulator.num_qubits))
"""

Ends = tuple[int, int, int]
"""(a, b, sign): the pulse γa + sign·γb."""


def make_sequence(count: int) -> list[Ends]:
    """Pulses whose product is ±1: the second half undoes the first, with some pairs swapped."""
    draw = random.Random(1)
    half = [(*draw.sample(range(2 * WIRES), 2), draw.choice((1, -1))) for _ in range(count // 2)]
    undo = half[::-1]
    for k in range(0, len(undo) - 1, 2):
        if set(undo[k][:2]).isdisjoint(undo[k + 1][:2]):
            undo[k], undo[k + 1] = undo[k + 1], undo[k]
    return half + undo


def end(index: int) -> str:
    wire, is_right = divmod(index, 2)
    return f"R[{wire + 1}]" if is_right else f"L[{wire + 1}]"


def as_text(sequence: list[Ends]) -> str:
    steps = (f"pulse({end(a)} {'-' if sign < 0 else '+'} {end(b)})" for a, b, sign in sequence)
    return " then\n".join(steps)


def parse(text: str):
    return fc.parse_expression(text, wires=WIRES, max_steps=10**8)[0]


def as_circuit(sequence: list[Ends]) -> stim.Circuit:
    """X on qubit k stands for γk. A pulse reflects γa to −sign·γb, and γb to −sign·γa.

    It also negates all the Majoranas, which an even number of pulses undoes. The scalar is lost.
    """
    lines = [f"SWAP {a} {b}" + (f"\nZ {a} {b}" if sign > 0 else "") for a, b, sign in sequence]
    return stim.Circuit("\n".join([f"I {2 * WIRES - 1}", *lines]))


def compose_in_stim(circuit: stim.Circuit) -> stim.Tableau:
    simulator = stim.TableauSimulator()
    simulator.do_circuit(circuit)
    return simulator.current_inverse_tableau()


def time_fockcheck(sequence: list[Ends]):
    product = parse(as_text(sequence))
    return clock(lambda: fc.assert_proportional(product, 1, wires=WIRES), repeats=7)


def agree_on_images(sequence: list[Ends]) -> bool:
    """Whether fockcheck proves what Stim says of a few Majoranas."""
    product = parse(as_text(sequence))
    tableau = compose_in_stim(as_circuit(sequence)).inverse()
    for index in range(0, 2 * WIRES, 25):
        image = tableau.x_output(index)
        moved = int(image.sign.real) * parse(end(*image.pauli_indices()))
        if not fc.check_equal(product * parse(end(index)) * fc.dag(product), moved, wires=WIRES):
            return False
    return True


def race_stim():
    sequence = make_sequence(PULSES)
    circuit = as_circuit(sequence)
    print(f"{PULSES} pulses on {WIRES} wires")
    theirs = clock(compose_in_stim, circuit, repeats=7)
    compare(time_fockcheck(sequence), "Stim", theirs)
    judge("both find the identity", is_met=theirs.value == stim.Tableau(2 * WIRES))
    judge("they agree on the first half", is_met=agree_on_images(sequence[: PULSES // 2]))

    print("The same as whole commands, from a file")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "long.pulse")
        program.write_text(f'wires {WIRES}\nclaim "long": {as_text(sequence)} ~ 1\n')
        circuit.to_file(Path(folder, "long.stim"))
        ours = clock_python("-m", "fockcheck", "verify", program)
        compare(ours, "Stim", clock_python("-c", STIM_COMMAND, Path(folder, "long.stim")))
    judge(f"{ours.seconds:.1f} s (target 10)", is_met=ours.seconds < 10)


def scale_pulses():
    counts = (2000, 10_000, 30_000, 100_000)
    times = [time_fockcheck(make_sequence(count)).seconds for count in counts]
    power = statistics.linear_regression(*([*map(math.log, v)] for v in (counts, times))).slope
    each = ", ".join(f"{1e6 * t / n:.1f}" for t, n in zip(times, counts, strict=True))
    print(f"{counts} pulses: {each} microseconds each")
    judge(f"time grows as pulses^{power:.2f} (target: linear, under 1.2)", is_met=power < 1.2)


def time_commands():
    print("Other commands")
    seconds = clock_python("-m", "fockcheck", "--help").seconds
    judge(f"--help: {seconds:.2f} s (target 0.3)", is_met=seconds < 0.3)
    importing = clock_python("-c", "import openfermion").seconds
    proofs = Path(__file__).parents[1] / "proofs"
    seconds = clock_python("-m", "fockcheck", "verify", proofs).seconds - importing
    text = f"verify proofs: {seconds:.1f} s beyond the {importing:.1f} s of importing openfermion"
    judge(f"{text} (target 3)", is_met=seconds < 3)


def main():
    race_stim()
    scale_pulses()
    time_commands()


if __name__ == "__main__":
    run(main)
