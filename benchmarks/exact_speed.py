"""The exact engine beside QuSpin: levels of 20 sites, dynamics of 8 + 8, and what 24 sites cost.

Run `python benchmarks/exact_speed.py`, with the `bench` extra, on Linux or macOS. Each job has a
process of its own, so that its peak memory is its own, and every library gets the same number of
threads. A small job runs first in it: imports and compilation are not timed, but set-up is.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time

J, DELTA, MU, V = 1.0, 0.5, 0.25, -1.0
PROBE_J, RABI, DURATION = 0.1, 0.05, 50.0
RESIDUAL = 1e-9
DYNAMICS_TOLERANCE = 1e-12


def find_our_levels(sites):
    from fockcheck import exact
    from meanfield import Device, Wire

    wire = Wire(sites=sites, J=J, delta=DELTA, mu=MU, V=V)
    levels = exact.find_levels(Device(wire=wire), count=2, tolerance=RESIDUAL)
    assert levels.converged
    return [*levels.even, *levels.odd]


def evolve_ours(sites):
    from fockcheck import exact
    from meanfield import Device, Probe, Pulse, Wire

    device = Device(
        wire=Wire(sites=sites, J=J, delta=DELTA, mu=MU),
        probe=Probe(J=PROBE_J),
        pulses=[Pulse(rabi=RABI, omega=0, duration=DURATION)],
    )
    return [exact.evolve(device, times=2, tolerance=DYNAMICS_TOLERANCE).probe_atoms[-1]]


def build_quspin(sites, parity, *, interaction, probe=False):
    """The basis and the Hamiltonian of one parity sector."""
    import numpy as np
    from quspin.basis import spinless_fermion_basis_general
    from quspin.operators import hamiltonian

    modes, bonds = 2 * sites if probe else sites, range(sites - 1)
    hops = [[-J, j, j + 1] for j in bonds]
    if probe:
        hops += [[-PROBE_J, sites + j, sites + j + 1] for j in bonds]
        hops += [[RABI, j, sites + j] for j in range(sites)]
    terms = [
        ["+-", hops + [[amplitude, q, p] for amplitude, p, q in hops]],
        ["++", [[-DELTA, j, j + 1] for j in bonds]],
        ["--", [[-DELTA, j + 1, j] for j in bonds]],
        ["n", [[-MU, j] for j in range(sites)]],
    ]
    if interaction:
        terms.append(["nn", [[interaction, j, j + 1] for j in bonds]])
    basis = spinless_fermion_basis_general(modes, Nf=list(range(parity, modes + 1, 2)))
    unchecked = {"check_herm": False, "check_pcon": False, "check_symm": False}
    return basis, hamiltonian(terms, [], basis=basis, dtype=np.float64, **unchecked)


def find_quspin_levels(sites):
    energies = []
    for parity in (0, 1):
        matrix = build_quspin(sites, parity, interaction=V)[1]
        # ARPACK's tolerance is relative to the eigenvalue, which is about 1.3 per site.
        options = {"which": "SA", "tol": RESIDUAL / (1.3 * sites), "return_eigenvectors": False}
        energies += sorted(matrix.eigsh(k=2, **options))
        del matrix
    return energies


def evolve_quspin(sites):
    import numpy as np
    from quspin.tools.evolution import expm_multiply_parallel

    wire_basis, wire = build_quspin(sites, 0, interaction=0)
    basis, matrix = build_quspin(sites, 0, interaction=0, probe=True)
    start = np.zeros(basis.Ns, complex)
    places = [basis.index(int(state) << sites) for state in wire_basis.states]
    start[places] = wire.eigsh(k=1, which="SA")[1][:, 0]
    end = expm_multiply_parallel(matrix.tocsr(), a=-1j * DURATION).dot(start)
    return [abs(end) ** 2 @ np.bitwise_count(basis.states & (2**sites - 1))]


def run_slow_pulse(sites):
    """Four code states of three wires through one smooth pulse of length 1000/J."""
    from fockcheck import exact
    from fockcheck.exact.dynamics import run_pulses
    from meanfield import Device, Probe, Pulse, Wire

    device = Device(
        wire=Wire(sites=sites, count=3, J=1, delta=1, mu=0, V=0.1),
        probe=Probe(J=0.2),
        pulses=[Pulse(rabi=0.01, omega=-0.09, duration=1000, envelope="sin2", region="left")],
    )
    code = exact.find_ground_manifold(device).build_basis().reshape(8, -1)[[1, 2, 4, 7]]
    (end,) = run_pulses(device, code, [device.duration], tolerance=1e-6)
    return [end.error]


# Each job with the size of its warm-up, which is large enough to load the compiled loop.
JOBS = {
    job.__name__: (job, small)
    for job, small in [
        (find_our_levels, 12),
        (find_quspin_levels, 12),
        (evolve_ours, 6),
        (evolve_quspin, 6),
        (run_slow_pulse, 2),
    ]
}


def run_here(name, sites, repeats):
    job, small = JOBS[name]
    job(small)
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        values = job(sites)
        seconds.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(json.dumps([min(seconds), megabytes, [float(value) for value in values]]))


def measure(job, sites, threads, *, repeats=1):
    """Seconds, peak megabytes and the values found."""
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
    command = [sys.executable, __file__, "--job", job.__name__, str(sites), str(repeats)]
    environment = os.environ | dict.fromkeys(names, str(threads))
    output = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return json.loads(output.splitlines()[-1])


def judge(text, is_met):
    print(f"  {text}: {'met' if is_met else 'MISSED'}", flush=True)
    return is_met


def race(title, ours, theirs, *, target):
    print(f"{title}\n  fockcheck {ours[0]:.3g} s, {ours[1]:.0f} MB", end="; ")
    print(f"QuSpin {theirs[0]:.3g} s, {theirs[1]:.0f} MB")
    difference = max(abs(a - b) for a, b in zip(ours[2], theirs[2], strict=True))
    ratio = theirs[0] / ours[0]
    return [
        judge(f"results differ by {difference:.0e} (target 1e-11)", difference <= 1e-11),
        judge(f"{ratio:.1f} times faster (target {target})", ratio >= target),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--long", action="store_true", help="add a slow pulse on 3 x 3 sites")
    parser.add_argument("--job", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        return run_here(options.job[0], *map(int, options.job[1:]))
    threads = options.threads
    print(f"Threads: {threads}")
    ours, theirs = (measure(job, 20, threads) for job in (find_our_levels, find_quspin_levels))
    met = race("Two levels in both sectors, N = 20, V = -1", ours, theirs, target=5)
    met.append(judge(f"{ours[1] / theirs[1]:.2f} of the memory (target 1)", ours[1] < theirs[1]))
    ours, theirs = (measure(job, 8, threads, repeats=3) for job in (evolve_ours, evolve_quspin))
    met += race("Dynamics of 8 + 8 sites to t = 50", ours, theirs, target=10)
    seconds, megabytes, _ = measure(find_our_levels, 24, threads)
    print("Two levels in both sectors, N = 24")
    met.append(judge(f"{seconds:.0f} s, {megabytes:.0f} MB (target 4000 MB)", megabytes < 4000))
    for sites in (2, 3) if options.long else (2,):
        seconds, _, (error,) = measure(run_slow_pulse, sites, threads)
        print(f"Four states of 3 wires of {sites} sites, smooth pulse to t = 1000 (no target)")
        print(f"  {seconds:.3g} s, error at most {error:.0e}")
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
