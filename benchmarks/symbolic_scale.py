"""Long pulse sequences: against OpenFermion's operator product, and against Stim.

Run: python benchmarks/symbolic_scale.py   (needs the `bench` extra; about three minutes)

Each sequence is random two-end pulses followed by their inverse, written as other pulses, so the
claim that it equals 1 is true, no neighbours cancel, and the exact scalar has to be found. Building
the pulses is not timed, for fockcheck or for a peer.
"""

import functools
import math
import operator
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openfermion
import stim

import fockcheck as fc

Ends = tuple[int, int, int]
"""(a, b, sign): the pulse γa + sign·γb."""


def make_sequence(wires: int, count: int) -> list[Ends]:
    """Pulses whose product is ±1: the second half undoes the first, with some pairs swapped."""
    draw = random.Random(1)
    half = [(*draw.sample(range(2 * wires), 2), draw.choice((1, -1))) for _ in range(count // 2)]
    undo = half[::-1]
    for k in range(0, len(undo) - 1, 2):
        if set(undo[k][:2]).isdisjoint(undo[k + 1][:2]):
            undo[k], undo[k + 1] = undo[k + 1], undo[k]
    return half + undo


def best_time(function, repeats=7):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def as_text(sequence: list[Ends]) -> str:
    def end(index: int) -> str:
        return f"{'LR'[index % 2]}[{index // 2 + 1}]"

    steps = (f"pulse({end(a)} {'+-'[sign < 0]} {end(b)})" for a, b, sign in sequence)
    return " then\n".join(steps)


def time_fockcheck(sequence: list[Ends], wires: int) -> tuple[float, int]:
    product, _ = fc.parse_expression(as_text(sequence), wires=wires, max_steps=10**8)
    seconds, verdict = best_time(lambda: fc.assert_proportional(product, 1, wires=wires))
    return seconds, int(verdict.scalar)


def time_openfermion(sequence: list[Ends]) -> tuple[float, complex]:
    """With floats, which are faster than exact coefficients."""

    def end(index: int, sign: int) -> openfermion.MajoranaOperator:
        return openfermion.MajoranaOperator((index,), sign * (-1) ** index * 0.5**0.5)

    pulses = [end(a, 1) + end(b, sign) for a, b, sign in reversed(sequence)]
    seconds, product = best_time(lambda: functools.reduce(operator.mul, pulses), repeats=1)
    return seconds, product.constant


def time_stim(sequence: list[Ends], wires: int) -> float:
    """(γa + s·γb)/√2 = γa·exp(π/4·s·γaγb). The faster of Stim's two ways to compose them counts."""

    def end(index: int) -> stim.PauliString:
        return stim.PauliString("Z" * (index // 2) + "XY"[index % 2])

    lines = []
    for a, b, sign in sequence:
        axis = 1j * sign * end(a) * end(b)
        targets = "*".join(f"{'_XYZ'[axis[q]]}{q}" for q in axis.pauli_indices())
        lines.append(f"{'SPP' if axis.sign == 1 else 'SPP_DAG'} {targets}")
        lines.append("Z " + " ".join(map(str, range(a // 2))))
        lines.append(f"{'XY'[a % 2]} {a // 2}")
    circuit = stim.Circuit("\n".join([f"I {wires - 1}", *lines]))

    def simulate() -> stim.Tableau:
        simulator = stim.TableauSimulator()
        simulator.do_circuit(circuit)
        return simulator.current_inverse_tableau()

    results = [best_time(simulate), best_time(circuit.to_tableau, repeats=3)]
    assert all(tableau == stim.Tableau(wires) for _, tableau in results)
    return min(seconds for seconds, _ in results)


def time_command(*arguments: str) -> float:
    command = [sys.executable, "-m", "fockcheck", *arguments]
    return best_time(lambda: subprocess.run(command, check=True, capture_output=True), 3)[0]


def report(what: str, measured: str, target: str, *, is_met: bool) -> None:
    print(f"{what}: {measured}  (target: {target}; {'met' if is_met else 'MISSED'})")


def main() -> None:
    sequence = make_sequence(6, 2000)
    (ours, scalar), (peer, constant) = time_fockcheck(sequence, 6), time_openfermion(sequence)
    assert abs(constant - scalar) < 1e-9
    measured = f"{ours * 1e3:.1f} ms against {peer:.1f} s, {peer / ours:.0f} times faster"
    report("2000 pulses, 6 wires, OpenFermion", measured, "100", is_met=peer / ours >= 100)

    sequence = make_sequence(100, 10_000)
    ours, peer = time_fockcheck(sequence, 100)[0], time_stim(sequence, 100)
    measured = f"{ours * 1e3:.1f} ms against {peer * 1e3:.1f} ms, {peer / ours:.1f} times faster"
    report("10,000 pulses, 100 wires, Stim", measured, "1", is_met=peer >= ours)

    counts = (2000, 10_000, 30_000, 100_000)
    times = [time_fockcheck(make_sequence(100, count), 100)[0] for count in counts]
    exponent = statistics.linear_regression(*([*map(math.log, v)] for v in (counts, times))).slope
    each = ", ".join(f"{1e6 * t / n:.1f}" for t, n in zip(times, counts, strict=True))
    measured = f"{each} microseconds a pulse, so time grows as pulses^{exponent:.2f}"
    report(f"{counts} pulses", measured, "linear, under 1.2", is_met=exponent < 1.2)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.pulse")
        path.write_text(f'wires 100\nclaim "long": {as_text(sequence)} ~ 1\n')
        seconds = time_command("verify", str(path))
    report("the whole command on those 10,000", f"{seconds:.1f} s", "10 s", is_met=seconds < 10)

    seconds = time_command("--help")
    report("fockcheck --help", f"{seconds:.2f} s", "0.3 s", is_met=seconds < 0.3)

    importing = [sys.executable, "-c", "import openfermion"]
    baseline = best_time(lambda: subprocess.run(importing, check=True), 3)[0]
    seconds = time_command("verify", str(Path(__file__).parents[1] / "proofs")) - baseline
    measured = f"{seconds:.1f} s beyond the {baseline:.1f} s of importing openfermion"
    report("verify proofs", measured, "3 s", is_met=seconds < 3)


if __name__ == "__main__":
    main()
