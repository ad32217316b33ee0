"""Verdicts follow the evidence, and a faulty manifest is refused with its cause."""

import math

import pytest

from fockcheck.paper import reproduce_paper
from fockcheck.paper.evidence import Reading, judge
from fockcheck.paper.observations import ComputedValue
from fockcheck.paper.statements import Criterion
from meanfield import InputError

MANIFEST = "paper/statements.toml"


def read(value, error=0.01, converged=True):
    computed = ComputedValue("x", value, error=error, converged=converged)
    return Reading(computed, Criterion("x", 0, 1, "from 0 to 1"))


MET, FAILED, OPEN = read(0.5), read(2), read(1.0)


@pytest.mark.parametrize(
    ("reading", "is_met", "found"),
    [
        (read(0.5), True, "0.5 (error 1e-02)"),
        (read(1, 0), True, "1"),
        (read(0.9999999, 1e-9), True, "0.9999999 (error 1e-09)"),
        (read(1.0234), False, "1.02 (error 1e-02)"),
        (read(-0.02), False, "-0.02 (error 1e-02)"),
        (read(0.995), None, "0.99 (error 1e-02)"),
        (read(-0.004), None, "0 (error 1e-02)"),
        (read(0.5, converged=False), None, "0.5 (error 1e-02), NOT CONVERGED"),
        (read(math.nan), None, "not defined"),
    ],
)
def test_a_number_decides_only_beyond_its_error(reading, is_met, found):
    assert (reading.is_met, reading.found) == (is_met, found)


@pytest.mark.parametrize(
    ("printed", "corrected", "refutable", "verdict"),
    [
        ([MET, MET], [FAILED], True, "holds"),
        ([MET, FAILED], [MET], True, "holds with a correction"),
        ([OPEN, FAILED], [MET], False, "holds with a correction"),
        ([MET, FAILED], [], True, "false"),
        ([FAILED], [OPEN, FAILED], True, "false"),
        ([FAILED], [], False, "not reproduced"),
        ([FAILED], [MET, OPEN], True, "not reproduced"),
        ([MET, OPEN], [MET], True, "not reproduced"),
    ],
)
def test_the_rule(printed, corrected, refutable, verdict):
    assert judge(printed, corrected, refutable=refutable) == verdict


@pytest.mark.parametrize(
    ("id", "file", "old", "new", "after"),
    [
        ("zero-modes", "paper/fig1_density.toml", "mu = 0.25", "mu = 3.0", "false"),
        ("many-wires", "paper/array.toml", "J = 0.25", "J = 0.02", "holds"),
        ("many-wires", "paper/array.toml", "J = 0.25", "J = 0.9", "not reproduced"),
        ("special-point", "paper/special_point.toml", "V = -4.0", "V = -3.0", "false"),
        ("mean-field", "paper/special_point.toml", "V = -4.0", "V = -0.1", "holds"),
        ("slow-pulse", "paper/slow_pulse.toml", "rabi = 0.002", "rabi = 0.0015", "false"),
        ("fast-gates", "paper/fig7_y_gate.toml", '"right"', '"left"', "false"),
        ("three-wire-spectra", "paper/fig8_three_wires.toml", "count = 3", "count = 2", "false"),
        ("temperature", MANIFEST, "frequency = 1e6", "frequency = 1e3", "holds"),
        ("spin-lattice-formulas", MANIFEST, "gauss = 3", "gauss = 0.01", "not reproduced"),
        ("hadamard-1", "04_two_wire_gates.pulse", "3) ~ H[1]", "3) ~ Z[1] * Z[2]", "holds"),
        ("hadamard-2", "04_two_wire_gates.pulse", "sqrt(2) * H[2]", "2 * H[2]", "false"),
    ],
)
def test_a_verdict_changes_with_its_evidence(copy, id, file, old, new, after):
    before = reproduce_paper(copy.folder, only=id)[id].verdict
    copy.edit(file, old, new)
    assert before != reproduce_paper(copy.folder, only=id)[id].verdict == after


def test_the_word_refute_decides_nothing_but_is_checked(copy, run):
    copy.edit("04_two_wire_gates.pulse", 'refute "H1 logical', 'claim "H1 logical')
    result = run("reproduce", "proofs", "--only", "hadamard-1")
    assert "hadamard-1 (Sec. X D 1): false" in result.output
    assert "is not as expected" in result.output
    assert result.exit_code == 1


def test_undecided_evidence_is_reported(copy, run):
    copy.edit(MANIFEST, '"misfit", at_most = 1e-6', '"misfit", at_most = 1e-15')
    result = run("reproduce", "proofs", "--only", "parity")
    assert "parity (Sec. V): not reproduced" in result.output
    assert "Some evidence on parity is undecided" in result.output
    assert result.exit_code == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2", "format must be 1, got 2"),
        ("format = 1", "format = ", "not valid TOML"),
        ('id = "parity"', 'id = "rates"', "two statements have the id 'rates'"),
        ('id = "parity"', 'id = "parity"\nverdict = "holds"', "'parity' has the unknown key"),
        ('id = "parity"', "id = 3", "must be text, got 3"),
        ('id = "parity"', "", "must have id"),
        ('correction = "The unit is μK."', "", "both a correction and its evidence"),
        ('printed = ["the recurrence of the main text"]', "printed = []", "has no evidence"),
        ('experiment = "parity"', "", "cites no experiment"),
        ('experiment = "parity"', 'experiment = "party"', "Did you mean 'parity'"),
        ('"misfit", at_most = 1e-6', '"misfit"', "with one criterion"),
        ('"misfit", at_most = 1e-6', '"misfit", at_most = nan', "must be finite"),
        ('"misfit", at_most', '"misfits", at_most', "statement 'parity': measure must be"),
        ('"g- is the vacuum of the edge mode"', '"no such"', "one claim named 'no such'"),
        ("chosen = {sites = [4, 5, 6, 7]}", "", "experiment 'parity': it needs the input 'sites'"),
        ("sites = [4, 5, 6, 7]", "sites = [4.5]", "whole number"),
        ('{wire = "generic_wire.toml"}', "{}", "needs the device 'wire'"),
    ],
)
def test_a_faulty_manifest_is_refused(copy, old, new, words):
    copy.edit(MANIFEST, old, new)
    with pytest.raises(InputError, match=words) as caught:
        reproduce_paper(copy.folder, only="parity")
    assert caught.value.location.file.endswith("statements.toml")


@pytest.mark.parametrize(
    ("id", "file", "old", "new", "words"),
    [
        ("zero-modes", "fig1_density.toml", "sites = 50", "sites = 1", "at least 3 sites"),
        ("zero-modes", "fig1_density.toml", "J = 1.0", "J = 0.0", "with J > 0"),
        ("zero-modes", "fig1_density.toml", "mu =", "nu =", "fig1_density.toml:8"),
        ("box-spectra", "fig3a_box.toml", "J = 0.1", "J = 0", "probe.J > 0"),
        ("ring-spectra", "fig2a_ring.toml", "sites = 30", "sites = 8", "must be the same"),
        ("slow-pulse", "slow_pulse.toml", "[probe]", "[[pulse]]\nwait = 1\n[probe]", "got 2"),
        ("spin-orbit-gap", "statements.toml", "phase = 1.0", "phase = 0", "recoil_phase must"),
        ("spin-orbit-gap", "statements.toml", "mass_u = 6", "mass_u = 0", "must be positive"),
    ],
)
def test_inputs_that_an_experiment_cannot_use_are_refused(copy, id, file, old, new, words):
    copy.edit(f"paper/{file}", old, new)
    with pytest.raises(InputError, match=words):
        reproduce_paper(copy.folder, only=id)


def test_a_wire_too_long_for_a_count_of_atoms_is_refused(copy):
    copy.edit("paper/fig7_x_gate.toml", "sites = 4", "sites = 502")
    copy.edit("paper/fig7_x_gate.toml", "duration = ", "duration = 0.01  # ")
    with pytest.raises(InputError, match="needs the probe atoms"):
        reproduce_paper(copy.folder, only="probe-pairs")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "there is no paper"),
        (["proofs", "--only", "slow-pluse"], "Did you mean 'slow-pulse'"),
        (["proofs", "--html", "nowhere/paper.html"], "a folder that exists"),
        (["proofs", "--html", "proofs/06_wire.pulse"], "must not replace an input"),
    ],
)
def test_bad_arguments(copy, run, arguments, words):
    result = run("reproduce", *arguments)
    assert (result.exit_code, words in result.output) == (2, True)
