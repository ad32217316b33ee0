"""The exact engine against TeNPy's DMRG, and against sparse matrices made by bit operations.

Each job has a process of its own, so that its peak memory is its own. A small job runs first in it:
imports and compilation are not timed, but set-up is. `--long` adds a slow pulse on 3 x 3 sites.
"""

import logging
import sys

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
import scipy.special
from _timing import clock_apart, compare, judge, judge_error, run

from fockcheck import exact
from fockcheck.exact.dynamics import run_pulses
from meanfield import Device, Probe, Pulse, Wire

WIRE = {"J": 1.0, "delta": 0.5, "mu": 0.25}
LEVELS_V = -1.0
LEVELS_ACCURACY = 1e-9
BOND_DIMENSION = 48

DYNAMICS_V = 0.25  # With V = 0 a skilled user would follow a Gaussian state.
DYNAMICS_ACCURACY = 1e-11
PROBE_J = 0.1
RABI = 0.05
DURATION = 50.0


def find_our_levels(sites):
    device = Device(wire=Wire(sites=sites, V=LEVELS_V, **WIRE))
    levels = exact.find_levels(device, count=2, tolerance=LEVELS_ACCURACY)
    assert levels.converged
    return np.array([*levels.even, *levels.odd])


def find_dmrg_levels(sites):
    """Two-site DMRG in each parity sector; the second state is kept orthogonal to the first."""
    from tenpy.algorithms.dmrg import TwoSiteDMRGEngine
    from tenpy.models.lattice import Chain
    from tenpy.models.model import CouplingModel, MPOModel
    from tenpy.networks.mps import MPS
    from tenpy.networks.site import FermionSite
    from tenpy.tools.optimization import set_level

    set_level("skip_arg_checks")
    logging.getLogger("tenpy").setLevel(logging.ERROR)
    chain = Chain(sites, FermionSite(conserve="parity"), bc="open", bc_MPS="finite")
    terms = CouplingModel(chain)
    terms.add_onsite(-WIRE["mu"], 0, "N")
    terms.add_coupling(-WIRE["J"], 0, "Cd", 0, "C", 1, plus_hc=True)
    terms.add_coupling(-WIRE["delta"], 0, "Cd", 0, "Cd", 1, plus_hc=True)
    terms.add_coupling(LEVELS_V, 0, "N", 0, "N", 1)
    model = MPOModel(chain, terms.calc_H_MPO())
    energies = []
    for parity in (0, 1):
        # The wire is nearly full. Holes in the middle start the second state off the first.
        found = []
        for holes in ((sites - parity) % 2, (sites - parity) % 2 + 2):
            filling = np.roll(["empty"] * holes + ["full"] * (sites - holes), sites // 3).tolist()
            state = MPS.from_product_state(chain.mps_sites(), filling, unit_cell_width=sites)
            options = {
                "trunc_params": {"chi_max": BOND_DIMENSION, "svd_min": 1e-6},
                "max_E_err": LEVELS_ACCURACY,
                "diag_method": "lanczos",
                "lanczos_params": {"P_tol": 1e-10},
                "P_tol_to_trunc": None,
                "combine": True,
                "max_S_err": 1.0,  # Only the energy is asked for.
                "mixer": False,
            }
            energies.append(TwoSiteDMRGEngine(state, model, options, orthogonal_to=found).run()[0])
            found = [state]
    return np.array(energies)


def build_sparse(sites, parity, *, V, has_probe=False):
    """A parity sector's states and CSR matrix. Bit j is site j, and the probe's bits follow."""
    states = np.arange(2 ** (2 * sites if has_probe else sites), dtype=np.int32)
    states = states[np.bitwise_count(states) % 2 == parity]
    wire = states & (2**sites - 1)
    values = [V * np.bitwise_count(wire & wire >> 1) - WIRE["mu"] * np.bitwise_count(wire)]
    images = [states]
    links = [(j, j + 1, -WIRE["J"], -WIRE["delta"]) for j in range(sites - 1)]
    if has_probe:
        links += [(j, j + 1, -PROBE_J, 0) for j in range(sites, 2 * sites - 1)]
        links += [(j, sites + j, RABI, 0) for j in range(sites)]
    for i, j, hopping, pairing in links:
        sign = 1.0 - 2 * (np.bitwise_count(states & (2**j - 2 ** (i + 1))) % 2)
        values.append(sign * np.where((states >> i ^ states >> j) & 1, hopping, pairing))
        images.append(states ^ (2**i + 2**j))
    # The parity fixes the lowest bit, so the other bits number the states.
    columns = np.stack(images, axis=1).ravel() >> 1
    starts = np.arange(len(states) + 1, dtype=np.int32) * len(images)
    matrix = scipy.sparse.csr_array((np.stack(values, axis=1).ravel(), columns, starts))
    matrix.eliminate_zeros()
    return states, matrix


def find_arpack_levels(sites):
    energies = []
    for parity in (0, 1):
        _, matrix = build_sparse(sites, parity, V=LEVELS_V)
        # ARPACK's tolerance is relative to the eigenvalue, which is about 1.3 for each site.
        options = {"tol": LEVELS_ACCURACY / (1.3 * sites), "return_eigenvectors": False}
        energies += sorted(scipy.sparse.linalg.eigsh(matrix, k=2, which="SA", **options))
        del matrix
    return np.array(energies)


def evolve_ours(sites):
    device = Device(
        wire=Wire(sites=sites, V=DYNAMICS_V, **WIRE),
        probe=Probe(J=PROBE_J),
        pulses=[Pulse(rabi=RABI, omega=0, duration=DURATION)],
    )
    return exact.evolve(device, times=2, tolerance=DYNAMICS_ACCURACY).probe_atoms[-1]


def evolve_by_chebyshev(sites):
    """exp(−iHt) = Σ_k (2 − δ_k0)·(−i)^k·J_k(wt)·T_k((H − c)/w), up to a phase, on a real start."""
    wire_states, wire = build_sparse(sites, 0, V=DYNAMICS_V)
    levels, vectors = np.linalg.eigh(wire.toarray())
    states, matrix = build_sparse(sites, 0, V=DYNAMICS_V, has_probe=True)
    # The levels of both parities of the wire, widened by the most that probe and drive can add.
    levels = np.append(
        levels, np.linalg.eigvalsh(build_sparse(sites, 1, V=DYNAMICS_V)[1].toarray())
    )
    centre = (levels.max() + levels.min()) / 2
    width = np.ptp(levels) / 2 + sites * (PROBE_J + RABI)
    doubled = 2 / width * (matrix - centre * scipy.sparse.eye_array(len(states), format="csr"))
    bessels = scipy.special.jv(np.arange(2 * width * DURATION), width * DURATION)
    count = np.flatnonzero(abs(bessels) > DYNAMICS_ACCURACY / 10)[-1] + 1
    before = np.zeros(len(states))
    before[wire_states >> 1] = vectors[:, 0]
    now = doubled @ before / 2
    parts = [bessels[0] * before, np.zeros(len(states))]  # Real and imaginary
    for k in range(1, count):
        parts[k % 2] += 2 * (-1) ** (k // 2) * bessels[k] * now
        before, now = now, doubled @ now - before
    return (parts[0] ** 2 + parts[1] ** 2) @ np.bitwise_count(states >> sites)


def run_slow_pulse(sites):
    """Four code states of three wires through one smooth pulse of length 1000/J."""
    device = Device(
        wire=Wire(sites=sites, count=3, J=1, delta=1, mu=0, V=0.1),
        probe=Probe(J=0.2),
        pulses=[Pulse(rabi=0.01, omega=-0.09, duration=1000, envelope="sin2", region="left")],
    )
    code = exact.find_ground_manifold(device).build_basis().reshape(8, -1)[[1, 2, 4, 7]]
    (end,) = run_pulses(device, code, [device.duration], tolerance=1e-6)
    return end.error


def race(job, peers, sites, *, accuracy, **options):
    """Returns our peak megabytes."""
    ours, our_megabytes = clock_apart(job, sites, **options)
    for name, peer in peers.items():
        theirs, megabytes = clock_apart(peer, sites, **options)
        compare(ours, name, theirs)
        print(f"  fockcheck {our_megabytes:.0f} MB; {name} {megabytes:.0f} MB")
        judge_error("the results differ by", np.max(abs(ours.value - theirs.value)), accuracy)
    return our_megabytes


def main():
    # The warm-ups are large enough to load the compiled loop.
    levels = {"accuracy": LEVELS_ACCURACY, "warm_up": 12}
    print("Two levels in both sectors, N = 20")
    race(find_our_levels, {"TeNPy": find_dmrg_levels, "ARPACK": find_arpack_levels}, 20, **levels)
    print("Two levels in both sectors, N = 24")
    megabytes = race(find_our_levels, {"TeNPy": find_dmrg_levels}, 24, **levels)
    judge(f"{megabytes:.0f} MB (target 4000)", is_met=megabytes < 4000)
    print("Dynamics of 8 + 8 sites to t = 50")
    peers = {"sparse Chebyshev": evolve_by_chebyshev}
    race(evolve_ours, peers, 8, accuracy=DYNAMICS_ACCURACY, warm_up=6, repeats=3)
    for sites in (2, 3) if "--long" in sys.argv else (2,):
        print(f"Four states of 3 wires of {sites} sites, smooth pulse to t = 1000")
        timed, _ = clock_apart(run_slow_pulse, sites, warm_up=2)
        print(f"  {timed.seconds:.3g} s, error at most {timed.value:.0e}")


if __name__ == "__main__":
    run(main)
