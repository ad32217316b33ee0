"""Mean-field dynamics against scipy's DOP853 on sparse matrices.

Both report the same observables at the same times. The peer gets the loosest tolerance that meets
the accuracy, and the search for it is not timed; `evolve` must find its own steps and its error.
"""

from dataclasses import replace

import numpy as np
import scipy.integrate
import scipy.sparse
from _timing import clock, compare, judge_error, run

from meanfield import Device, Probe, Pulse, Start, Wire, evolve, find_edge_modes

SAMPLES = 51
# The peer's tolerances to try, as multiples of the accuracy.
TOLERANCE_FACTORS = [10 ** (-k / 2) for k in range(10)]

FIXED = Device(
    wire=Wire(sites=50, J=1, delta=0.5, mu=0.25),
    probe=Probe(J=0.1),
    start=Start(state="g+"),
    pulses=[Pulse(rabi=0.1, omega=0.1, duration=50, envelope="sin2")],
)
SLOW = replace(FIXED, pulses=[replace(FIXED.pulses[0], duration=1000)])
PAIRED = replace(FIXED, wire=Wire(sites=50, J=1, delta="self-consistent", mu=0.25, V=-2.5))


def prepare_hamiltonian(device):
    """ℋ(t, Δ) on Ψ = (a, a†, c, c†), in the frame that turns with the drive.

    One sparse matrix keeps its pattern, and each call rewrites the entries of the gap and drive.
    """
    wire, probe, (pulse,) = device.wire, device.probe, device.pulses
    n = wire.sites
    hops = scipy.sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(n, n))
    atoms = -wire.J * hops - wire.mu * scipy.sparse.eye_array(n)
    probes = -probe.J * hops - pulse.omega * scipy.sparse.eye_array(n)
    static = scipy.sparse.block_diag([atoms, -atoms, probes, -probes], format="coo")
    drive = pulse.rabi * np.tile(np.repeat([1.0, -1.0], n), 2)
    bond = np.arange(n - 1)
    lit = np.arange(2 * n)
    rows = np.concatenate([static.row, bond, bond + 1, n + bond, n + bond + 1, lit, 2 * n + lit])
    columns = np.concatenate([static.col, n + bond + 1, n + bond, bond + 1, bond, 2 * n + lit, lit])
    order = np.argsort(rows, kind="stable")
    starts = np.searchsorted(rows[order], np.arange(4 * n + 1))
    matrix = scipy.sparse.csr_array((np.ones(len(rows)), columns[order], starts))

    def hamiltonian(time, gap):
        envelope = np.sin(np.pi * time / pulse.duration) ** 2
        entries = [static.data, -gap, gap, gap.conj(), -gap.conj(), envelope * drive]
        matrix.data = np.concatenate(entries)[order]
        return matrix

    return hamiltonian


def evolve_by_dop853(device, tolerance):
    """i·dW/dt = ℋW for the 2N columns with <ΨΨ†> = WW†, from g+. The edge mode is fockcheck's."""
    n = device.wire.sites
    edge = find_edge_modes(device)
    first_gap = edge.delta[0]
    hamiltonian = prepare_hamiltonian(device)
    start = np.zeros((4 * n, 2 * n), complex)
    dark_wire = hamiltonian(0.0, first_gap)[: 2 * n, : 2 * n].toarray()
    start[: 2 * n, 1:n] = np.linalg.eigh(dark_wire)[1][:, n + 1 :]
    start[: 2 * n, 0] = np.concatenate([edge.v[0], edge.u[0]]).conj()
    start[2 * n : 3 * n, n:] = np.eye(n)

    def find_gap(modes):
        if not device.wire.is_self_consistent:
            return first_gap
        return -device.wire.V * np.vecdot(modes[n : 2 * n - 1], modes[1:n])

    def differentiate(time, flat):
        modes = flat.view(complex).reshape(start.shape)
        matrix = hamiltonian(time, find_gap(modes))
        # A real matrix acts on real and imaginary parts alike, which is faster.
        change = (matrix @ modes.view(matrix.dtype)).view(complex)
        change *= -1j
        return change.view(float).ravel()

    def measure(flat):
        modes = np.ascontiguousarray(flat).view(complex).reshape(start.shape)
        turn = np.exp(0.5j * np.angle(np.vdot(first_gap, find_gap(modes))))
        edge_mode = np.concatenate([edge.u[0] * turn, edge.v[0] / turn])
        blocks = [edge_mode.conj() @ modes[: 2 * n], modes[2 * n : 3 * n], modes[:n]]
        return [1, n, n] - np.array([np.vdot(block, block).real for block in blocks])

    solution = scipy.integrate.solve_ivp(
        differentiate,
        (0, device.duration),
        start.view(float).ravel(),
        method="DOP853",
        t_eval=np.linspace(0, device.duration, SAMPLES),
        rtol=tolerance,
        atol=tolerance,
    )
    return np.transpose([measure(flat) for flat in solution.y.T])


def evolve_ours(device, tolerance):
    result = evolve(device, times=SAMPLES, tolerance=tolerance)
    return np.array([result.occupation[0], result.probe_atoms, result.wire_atoms])


def race(name, device, *, accuracy):
    print(f"{name}, N = 50, T = {device.duration:g}, accuracy {accuracy:g}")
    converged = evolve_ours(device, accuracy / 1000)

    def measure_error(timed):
        return (abs(timed.value - converged) / abs(converged).clip(min=1)).max()

    ours = clock(evolve_ours, device, accuracy, repeats=3)
    for factor in TOLERANCE_FACTORS:
        theirs = clock(evolve_by_dop853, device, factor * accuracy)
        if measure_error(theirs) <= accuracy:
            break
    compare(ours, f"DOP853 at a tolerance of {factor * accuracy:.0e}", theirs)
    judge_error("our error is", measure_error(ours), accuracy)
    judge_error("the peer's error is", measure_error(theirs), accuracy)


def time_long_runs():
    long = replace(FIXED, wire=replace(FIXED.wire, sites=10_000))
    square = replace(long, pulses=[replace(long.pulses[0], envelope="square")])
    slow = Pulse(rabi=0.002, omega=0.1, duration=10_000, region="left", envelope="blackman")
    three = replace(FIXED, wire=replace(FIXED.wire, count=3), pulses=[slow])
    for name, device in {
        "N = 10^4, edge observables at 201 times, sin2": long,
        "N = 10^4, edge observables at 201 times, square": square,
        "3 x 50 sites, Blackman pulse of length 10^4, 201 times": three,
    }.items():
        result, seconds = clock(evolve, device)
        print(f"{name}: {seconds:.1f} s, error under {result.error:.0e}")


def main():
    race("Fixed gap", FIXED, accuracy=1e-6)
    race("Fixed gap", SLOW, accuracy=1e-6)
    race("Self-consistent gap", PAIRED, accuracy=1e-4)
    time_long_runs()


if __name__ == "__main__":
    run(main)
