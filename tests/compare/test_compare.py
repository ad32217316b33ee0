"""`compare_engines`: its numbers against dense matrices, and what it says of them."""

import json
from dataclasses import replace

import numpy as np
import pytest

import meanfield
from fockcheck import compare_engines
from meanfield import Array, Device, InputError, Probe, Pulse, Start, Wire
from tests.exact.reference import annihilators, wire_hamiltonian
from tests.exact.shown import list_printed_words, list_shown_words

PULSE = Pulse(rabi=0.3, omega=0.1, duration=4, region="left")


def build(sites=4, *, pulses=(), array=None, probe=None, **wire):
    return Device(
        wire=Wire(sites=sites, **{"J": 1, "delta": 0.5, "mu": 0.25} | wire),
        array=array,
        probe=probe or Probe(J=0.1),
        start=Start(state="x+"),
        pulses=pulses,
    )


def by_quantity(comparison):
    return {row["quantity"]: row for row in comparison.rows}


def test_without_interaction_everything_agrees():
    comparison = compare_engines(build(count=2, sites=2, delta=0.5 + 0.2j, pulses=[PULSE]))
    assert len(comparison.rows) == 16
    assert max(abs(row["difference"]) for row in comparison.rows) < 1e-9
    assert comparison.is_sound
    assert "the engines agree" in comparison.findings[0]


def test_exact_column_against_dense_matrices():
    device = build(5, V=-0.7, delta=0.4 + 0.3j)
    a = annihilators(5)
    energies, vectors = np.linalg.eigh(wire_hamiltonian(device, a))
    ground, pairs = vectors[:, 0], [a[j + 1] @ a[j] for j in range(4)]
    exact = {name: sides["exact"][0] for name, sides in compare_engines(device).curves.items()}
    for name, operators in {
        "pair_amplitude": pairs,
        "pair_correlation": [pairs[0].T @ pair for pair in pairs],
    }.items():
        expected = [np.vdot(ground, operator @ ground) for operator in operators]
        np.testing.assert_allclose(exact[f"{name}_re"] + 1j * exact[f"{name}_im"], expected)
    np.testing.assert_allclose(exact["density"], [np.linalg.norm(op @ ground) ** 2 for op in a])
    np.testing.assert_allclose(exact["ground_energy"], energies[0])
    np.testing.assert_allclose(abs(exact["splitting"]), energies[1] - energies[0])
    np.testing.assert_allclose(exact["gap"], energies[2] - energies[0])


@pytest.mark.parametrize("theory", ["pairing", "hfb"])
def test_both_theories_are_shown_and_the_devices_own_is_meanfield(theory):
    device = build(V=-0.3, theory=theory, pulses=[PULSE])
    comparison = compare_engines(device, times=5)
    energy = by_quantity(comparison)["ground_energy"]
    assert energy["meanfield"] == pytest.approx(meanfield.solve_gap(device).energy, abs=1e-10)
    assert energy["theories"]["pairing"]["parts"] is True
    assert energy["theories"]["hfb"]["parts"] is False
    for row in comparison.rows:
        assert row["difference"] == row["meanfield"] - row["exact"]
        assert abs(row["difference"]) == row["theories"][theory]["largest_difference"]
    assert '"pairing" theory is off by over 1% in: ground energy' in comparison.findings[0]
    assert comparison.is_sound


def test_threshold_decides_what_parts():
    findings = compare_engines(build(V=-0.01), threshold=0.1).findings
    assert findings == [
        f'The "{name}" theory holds to 10% throughout.' for name in ("pairing", "hfb")
    ]


@pytest.mark.parametrize("V", [0, -0.5])
def test_verdicts_do_not_depend_on_the_unit_of_energy(V):
    def judge(J):
        pulse = Pulse(rabi=0.3 * J, omega=0.1 * J, duration=1 / J)
        wire = {"J": J, "delta": 0.5 * J, "mu": 0.25 * J, "V": V * J}
        rows = compare_engines(
            build(3, probe=Probe(J=0.1 * J), pulses=[pulse], **wire), times=3
        ).rows
        return [theory["parts"] for row in rows for theory in row["theories"].values()]

    assert judge(1e-30) == judge(1) == judge(1e9)


def test_a_wrong_ground_parity_is_named():
    findings = compare_engines(build(6, V=-0.5)).findings
    assert 'The exact ground state is even; the "pairing" theory gets that wrong.' in findings


def test_a_disagreement_without_interaction_is_called_out(monkeypatch):
    find_modes = meanfield.find_modes
    monkeypatch.setattr(
        meanfield, "find_modes", lambda d: find_modes(replace(d, wire=replace(d.wire, mu=0.250001)))
    )
    comparison = compare_engines(build())
    assert not comparison.is_sound
    assert "DISAGREE on: ground energy" in comparison.findings[0]


def test_full_wire_with_a_degenerate_odd_level_keeps_its_correlations():
    comparison = compare_engines(build(6, J=0.01, delta="self-consistent", mu=0, V=-4))
    rows = by_quantity(comparison)
    assert rows["density"]["exact"] == pytest.approx(1)
    assert rows["density"]["theories"]["pairing"]["parts"] is True
    assert "g_plus" not in rows
    assert any("simply full" in finding for finding in comparison.findings)
    assert "absorption and dynamics are left out" in comparison.notes[0]


@pytest.mark.parametrize(
    ("device", "has_density"),
    [
        (build(3, J=[1, 0], delta=[1, 0], mu=0), False),
        (build(3, J=0, delta=0, mu=1), True),
        (build(3, count=2, delta=0.3, mu=0.3, array=Array(J=1.3)), True),
    ],
)
def test_devices_with_no_qubit_still_agree(device, has_density):
    comparison = compare_engines(device)
    assert ("density" in comparison.curves) == has_density
    assert max(abs(row["difference"]) for row in comparison.rows) < 1e-9


def test_dynamics_that_cannot_run_are_left_out_with_the_reason(monkeypatch):
    monkeypatch.setenv("FOCKCHECK_MEMORY_GB", "0.1")
    comparison = compare_engines(build(11, pulses=[PULSE]))
    assert "occupation" not in comparison.curves
    assert "the dynamics are left out" in comparison.notes[0]
    assert "memory" in comparison.notes[0]


def test_a_phase_that_no_convention_fixes_is_not_called_a_disagreement():
    device = build(3, J=[1, 0], delta=[0.5j, 0], mu=[3, 3, 0.1], pulses=[PULSE])
    comparison = compare_engines(device)
    assert comparison.is_sound
    assert "its own phase for g" in comparison.notes[0]


def test_one_site_has_no_gap_and_no_bonds():
    comparison = compare_engines(build(1))
    assert not {"gap", "pair_amplitude_re"} & set(
        json.loads(json.dumps(comparison.to_dict()))["curves"]
    )
    assert len(comparison.plot().axes) == 5


def test_an_array_that_couples_nothing_has_the_gap_and_lines_of_its_separate_wires():
    """The lowest mode of wire 2 lies above the second of wire 1, so their order is no guide."""
    device = build(2, count=2, mu=[0.2, 0.2, 9, 9], array=Array(J=0))
    comparison = compare_engines(replace(device, probe=Probe(J=0.1)))
    assert "g_plus" in comparison.curves
    assert max(abs(row["difference"]) for row in comparison.rows) < 1e-12
    gap = by_quantity(comparison)["gap"]
    # Two sites have the modes |J ± √(μ² + Δ²)|.
    assert [gap["exact"], gap["meanfield"]] == pytest.approx([1 + np.hypot(0.2, 0.5)] * 2)


def test_rows_are_plain_data_that_a_caller_may_change():
    comparison = compare_engines(build(2))
    row = comparison.rows[0]
    assert list(row) == [
        "quantity",
        "where",
        "exact",
        "meanfield",
        "difference",
        "error",
        "theories",
    ]
    assert list(row["theories"]["meanfield"]) == ["value", "largest_difference", "parts"]
    row["theories"]["meanfield"]["parts"] = True
    assert comparison.is_sound


def test_a_notebook_shows_the_summary_as_a_table():
    comparison = compare_engines(build(3, J=0.01, delta=0, mu=0, V=-4))
    assert comparison.notes
    assert "<table>" in comparison._repr_html_()
    assert list_shown_words(comparison) == list_printed_words(comparison)


def test_progress_ends_at_one():
    fractions = []
    compare_engines(build(2, pulses=[PULSE]), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.parametrize("options", [{"threshold": -1}, {"tolerance": 0}, {"times": 1}])
def test_bad_options(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        compare_engines(build(pulses=[PULSE]), **options)
