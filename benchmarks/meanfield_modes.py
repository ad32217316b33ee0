"""All the modes against LAPACK used with skill, and the edge mode alone against the wire's length.

For real parameters the modes are the singular triples M·left = E·right of a tridiagonal matrix.
"""

import math
from dataclasses import replace

import numpy as np
import scipy.linalg
import scipy.sparse
from _timing import clock, clock_apart, compare, judge, judge_error, run

from meanfield import Device, Disorder, Wire, compute_edge_profile, find_edge_modes, find_modes

WIRE = {"J": 1.0, "delta": 0.5, "mu": 0.25}
SITES = 2000
ACCURACY = 1e-12
BANDS = 3
INVERSE_ITERATIONS = 2


def build_tridiagonal(device):
    wire = device.resolve_wires()
    J, delta, mu = wire.J[0], wire.delta[0], wire.mu[0]
    return scipy.sparse.diags_array([delta - J, -mu, -delta - J], offsets=[-1, 0, 1], format="csr")


def fold_to_band(matrix):
    """A clean M is symmetric with its rows reversed, and then a band in the order 1, N, 2, …."""
    sites = np.arange(matrix.shape[0])
    order = np.column_stack([sites, sites[::-1]]).ravel()[: len(sites)]
    folded = matrix[::-1][order][:, order].tocoo()
    band = np.zeros((2 * BANDS + 1, len(sites)))
    band[BANDS + folded.row - folded.col, folded.col] = folded.data
    return band, order


def find_band_energies(matrix):
    band, _ = fold_to_band(matrix)
    return np.sort(abs(scipy.linalg.eigvals_banded(band[: BANDS + 1])))


def solve_by_inverse_iteration(matrix):
    """Each vector by itself, so nothing keeps those of close energies orthogonal."""
    band, order = fold_to_band(matrix)
    signed = scipy.linalg.eigvals_banded(band[: BANDS + 1])
    padded = np.asfortranarray(np.pad(band, ((BANDS, 0), (0, 0))))
    start = np.random.default_rng(0).normal(size=len(signed))
    rows = np.empty((len(signed), len(signed)))
    for row, energy in zip(rows, signed, strict=True):
        shifted = padded.copy(order="F")
        shifted[2 * BANDS] -= energy + np.finfo(float).eps  # An exact pivot of 0 would stop it.
        factors, pivots, _ = scipy.linalg.lapack.dgbtrf(shifted, BANDS, BANDS, overwrite_ab=True)
        vector = start
        for _ in range(INVERSE_ITERATIONS):
            vector, _ = scipy.linalg.lapack.dgbtrs(factors, BANDS, BANDS, vector, pivots)
            vector /= np.linalg.norm(vector)
        row[order] = vector
    return abs(signed), rows.T, rows.T[::-1] * np.copysign(1, signed)


def solve_by_squaring(matrix):
    """Eigenvectors of MᵀM. It takes for granted that the edge mode alone is near zero energy."""
    _, left = scipy.linalg.eigh((matrix.T @ matrix).toarray(), driver="evd", overwrite_a=True)
    right = matrix @ left
    energies = np.linalg.norm(right, axis=0)
    right[:, 1:] /= energies[1:]
    edge = np.ones(len(energies))
    edge -= right[:, 1:] @ (edge @ right[:, 1:])
    right[:, 0] = edge / np.linalg.norm(edge)
    return energies, left, right


def measure_overlaps(vectors):
    return abs(vectors.T @ vectors - np.eye(len(vectors))).max()


def race(device, name, solve):
    matrix = build_tridiagonal(device)
    ours = clock(find_modes, device, repeats=3)
    theirs = clock(solve, matrix, repeats=3)
    compare(ours, name, theirs)
    modes = ours.value
    energies, left, right = theirs.value
    judge_error("the energies differ by", abs(modes.energies - np.sort(energies)).max(), ACCURACY)
    judge_error("our residual is", modes.residual, ACCURACY)
    residual = np.linalg.norm(matrix @ left - right * energies, axis=0).max()
    judge_error("the peer's residual is", residual, ACCURACY)
    overlaps = measure_overlaps(modes.u + modes.v), measure_overlaps(left)
    print("  modes are orthogonal to {:.0e}; the peer's to {:.0e}".format(*overlaps))
    return ours


def race_all_modes():
    clean = Device(wire=Wire(sites=SITES, **WIRE))
    print(f"All modes, N = {SITES}, clean")
    ours = race(clean, "a band, and inverse iteration", solve_by_inverse_iteration)
    print("Their energies alone, for which fockcheck has no faster call")
    theirs = clock(find_band_energies, build_tridiagonal(clean), repeats=3)
    compare(ours, "a band", theirs)
    judge_error("the energies differ by", abs(ours.value.energies - theirs.value).max(), ACCURACY)
    print(f"All modes, N = {SITES}, disordered")
    race(replace(clean, disorder=Disorder(seed=1, mu=0.3)), "eigh of MᵀM", solve_by_squaring)


def find_edge_profile(sites):
    return find_edge_modes(Device(wire=Wire(sites=sites, **WIRE))).f0[0]


def scale_edge():
    print("Edge mode alone")
    seconds = {}
    for sites in (10**4, 10**5, 10**6):
        (profile, seconds[sites]), megabytes = clock_apart(find_edge_profile, sites, warm_up=100)
        error = abs(profile - compute_edge_profile(sites=sites, **WIRE)).max()
        print(f"  N = {sites:>7}: {seconds[sites]:.2f} s, {megabytes:.0f} MB, error {error:.0e}")
    power = math.log10(seconds[10**6] / seconds[10**4]) / 2
    judge(f"time grows as N^{power:.2f} (target: linear, under 1.2)", is_met=power < 1.2)
    judge(f"{megabytes:.0f} MB at N = 10^6 (target 1000)", is_met=megabytes < 1000)


def main():
    scale_edge()  # It goes first, as a child process inherits the peak memory of its parent.
    race_all_modes()


if __name__ == "__main__":
    run(main)
