"""The invariant against bands, and the note that the default theory may be wrong."""

import numpy as np
import pytest

from fockcheck import calibrate_protocol, parse_program, simulate
from meanfield import (
    Disorder,
    InputError,
    Pulse,
    compute_spectrum,
    evolve,
    find_edge_modes,
    find_modes,
)
from meanfield.statics import hartree_fock_check
from tests.meanfield.helpers import make

MOMENTA = np.linspace(-np.pi, np.pi, 4001)


def find_invariant(device):
    return find_edge_modes(device, strict=False).invariant[0]


def wind(sites, delta, rate, **options):
    return make(sites, delta=delta * np.exp(1j * rate * np.arange(sites - 1)), **options)


def find_band_bottom(mu, delta, rate):
    """The least of E(k) for J = 1 and Δ_j = Δ e^{i·rate·j}: negative if the wire is gapless."""
    normal = mu + 2 * np.cos(rate / 2) * np.cos(MOMENTA)
    drift = 2 * np.sin(rate / 2) * np.sin(MOMENTA)
    return (drift + np.hypot(normal, 2 * delta * np.sin(MOMENTA))).min()


@pytest.mark.parametrize("rate", [1, np.pi])
def test_a_winding_or_staggered_gap_is_gapless(rate):
    device = wind(400, 0.3, rate, mu=1 if rate == 1 else 0.5)
    edge = find_edge_modes(device, strict=False)
    assert (edge.invariant, edge.to_dict()["phase"]) == ((0,), "gapless")
    assert "topological" not in str(edge)
    with pytest.raises(InputError, match="gapless"):
        find_edge_modes(device)


def test_winding_gaps_against_their_band():
    random, seen = np.random.default_rng(1), set()
    for _ in range(150):
        mu, delta, rate = random.uniform([-3, 0.05, -np.pi], [3, 1.5, np.pi])
        bottom = find_band_bottom(mu, delta, rate)
        expected = 0 if bottom < 0 else np.sign(abs(mu) - 2 * np.cos(rate / 2))
        assert find_invariant(wind(random.integers(3, 40), delta, rate, mu=mu)) == expected
        seen.add(expected)
    assert seen == {-1, 0, 1}


def test_real_periodic_wires_against_their_winding_number():
    random, seen = np.random.default_rng(2), set()
    for _ in range(100):
        period = random.integers(2, 6)
        J, delta, mu = random.uniform(-1.5, 1.5, (3, period))
        if random.random() < 0.3:  # Pairing that cancels over a cell leaves bands free to cross.
            J, delta, mu = np.tile(J, 2), np.append(delta, -delta), np.tile(mu, 2)
        cell = np.arange(len(J))
        bloch = np.zeros((401, len(J), len(J)), complex)
        forward = np.exp(1j * np.linspace(0, 2 * np.pi, 401)[:, None] * (cell == 0))
        bloch[:, cell, cell] = mu
        bloch[:, cell, (cell + 1) % len(J)] += (J + delta) * forward
        bloch[:, (cell + 1) % len(J), cell] += (J - delta) / forward
        curve = np.linalg.det(bloch)
        turns = np.angle(curve[1:] / curve[:-1])
        expected = 0 if abs(turns).max() > 3.14 else (-1) ** round(turns.sum() / (2 * np.pi))
        sites = 2 * len(J) + random.integers(5)
        bonds = {"J": np.resize(J, sites - 1), "delta": np.resize(delta, sites - 1)}
        assert find_invariant(make(sites, mu=np.resize(mu, sites), **bonds)) == expected
        seen.add(expected)
    assert seen == {-1, 0, 1}


@pytest.mark.parametrize("seed", range(4))
def test_disorder_and_traps_neither_open_a_gap_nor_hide_one(seed):
    weak = Disorder(seed=seed, mu=0.1)
    signs = np.random.default_rng(seed).choice([-1, 1], 119)
    gapless = [
        wind(120, 0.3, 1, mu=1, disorder=weak),
        wind(120, 0.3, np.pi, mu=0, disorder=weak),
        wind(120, 0.3, 1, mu=1, trap=0.002 + 0.001 * seed),
        make(120, delta=0.3 * signs, mu=0.5),
        make(120, delta=0, disorder=Disorder(seed=seed, mu=2)),
        make(120, delta=0, trap=0.004),
        make(120, mu=2, disorder=weak),
        make(120, mu=3, trap=0.004),  # Full in the middle: two stretches, with four Majoranas.
    ]
    assert [find_invariant(device) for device in gapless] == [0] * len(gapless)
    topological = [
        make(4, disorder=weak),
        make(120, disorder=Disorder(seed=seed, mu=1.5, J=0.2, delta=0.2)),
        make(120, trap=0.004, disorder=Disorder(seed=seed, mu=0.5)),
        wind(120, 0.5, 0.2, disorder=weak),
    ]
    assert [find_invariant(device) for device in topological] == [-1] * len(topological)
    trivial = [
        make(4, mu=2.5, disorder=weak),
        make(120, mu=-2.2, trap=0.004),
        make(120, mu=[1.5, -1.5] * 60, disorder=weak),  # A staggered μ beats Δ if μ > 2Δ.
        make(120, mu=[3] * 60 + [0.3] + [3] * 59),
    ]
    assert [find_invariant(device) for device in trivial] == [1] * len(trivial)


def test_what_is_not_shown_is_not_called_gapless():
    edge = find_edge_modes(make(30, delta=0.02, disorder=Disorder(seed=1, mu=0.3)), strict=False)
    assert (edge.phase, edge.invariant) == (("undecided",), (0,))
    assert "may be gapless" in edge.notes[0]


def test_the_default_theory_says_when_hartree_and_fock_change_the_phase():
    modes = find_modes(make(50, V=-1))
    [note] = modes.to_dict()["notes"]
    assert modes.edge.invariant == (-1,)
    assert 'trivial in the "hfb" theory' in note
    quoted = float(note.split("splitting ")[1].split(")")[0])
    assert quoted == pytest.approx(find_modes(make(50, V=-1, theory="hfb")).edge.splitting[0], 1e-4)
    assert round(quoted / 0.17456, 1) == 1  # That is the splitting by DMRG.
    assert note in str(modes)
    assert all("own error" in line for line in str(modes).splitlines() if "accurate" in line)


@pytest.mark.parametrize("options", [{"V": -1, "mu": -0.75}, {"V": -1, "theory": "hfb", "mu": -1}])
def test_there_is_no_note_where_the_theories_agree(options):
    assert find_modes(make(50, **options)).edge.notes == ()


def test_every_result_of_that_theory_has_the_note():
    device = make(4, delta=1, mu=0.5, V=-2, probe=0.2, pulses=[Pulse(rabi=1, omega=0, duration=1)])
    program = parse_program('wires 1\nclaim "L": pulse(L[1]) ~ L[1]')
    options = {"infidelity": 0.5, "envelope": "square"}
    results = [
        find_edge_modes(device, strict=False),
        compute_spectrum(device),
        evolve(device, times=2, tolerance=1e-3),
        simulate(program, device, **options),
        calibrate_protocol(device, **options),
    ]
    for result in results:
        [note] = [note for note in result.to_dict()["notes"] if "hfb" in note]
        assert 'trivial in the "hfb" theory' in note
        assert note in str(result)


def test_a_refusal_says_when_hfb_would_find_a_qubit():
    with pytest.raises(InputError, match='trivial in this "pairing" theory, but topological'):
        find_edge_modes(make(40, mu=2.3, V=2))


@pytest.mark.parametrize(
    ("limit", "words"), [("CHECK_UP_TO_SITES", "skipped"), ("_MOST_ITERATIONS", "did not converge")]
)
def test_a_check_that_is_not_made_says_so(monkeypatch, limit, words):
    monkeypatch.setattr(hartree_fock_check, limit, 2)
    monkeypatch.setattr(hartree_fock_check, "_solve", hartree_fock_check._solve.__wrapped__)
    assert words in find_modes(make(20, V=-0.3)).edge.notes[-1]


@pytest.mark.parametrize("seed", [1, 2])
def test_weak_disorder_leaves_a_small_gap_topological(seed):
    """A real Δ localizes the edge modes at the rate Δ/J, and disorder works against it as W²."""
    assert find_invariant(make(25, delta=0.1, disorder=Disorder(seed=seed, mu=0.3))) == -1


def test_separate_edge_modes_are_given_even_if_the_phase_is_undecided():
    edge = find_edge_modes(make(200, delta=0.25, disorder=Disorder(seed=1, mu=2)))
    assert edge.phase == ("undecided",)
    assert "may be gapless" in edge.notes[0]
