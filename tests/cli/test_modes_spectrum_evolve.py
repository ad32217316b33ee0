import csv
import json
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import meanfield
from fockcheck.cli.main import main
from fockcheck.cli.output import progress_bar

EXAMPLES = Path(__file__).parents[2] / "examples"
WIRE = EXAMPLES / "wire.toml"
ATOMS = (
    "--mass 6.6e-26 --spacing 532e-9 --depth 5 --scattering-length -5e-9 --transverse-frequency 5e4"
)


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def ask(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_modes():
    answer = ask("modes", WIRE)
    assert answer["energies"][:2] == pytest.approx([0.004323958589, 1.146776032865])
    assert answer["splitting"] == pytest.approx(0.004323958589)
    assert (len(answer["energies"]), len(answer["f0"]), answer["delta"]) == (8, 8, [0.5] * 7)
    assert ask("modes", WIRE, "--edge-only")["f0"] == pytest.approx(answer["f0"])


def test_modes_of_the_other_examples():
    assert ask("modes", EXAMPLES / "self_consistent.toml")["delta"][0] == pytest.approx(0.1638227)
    for name, wires in [("trapped_wire", 1), ("three_wires", 3), ("array", 4)]:
        answer = ask("modes", EXAMPLES / f"{name}.toml")
        assert [wire["invariant"] for wire in answer["wires"]] == [-1] * wires
        assert not answer["notes"]


def test_spectrum():
    answer = ask("spectrum", EXAMPLES / "three_wires.toml", "--wire", 2, "--transition", 10)
    assert answer["omega"] == sorted(answer["omega"])
    assert answer["omega_physical"] == pytest.approx([10 + omega for omega in answer["omega"]])
    assert (sum(answer["g_plus"]), sum(answer["g_minus"])) == pytest.approx((0.5, 0.5))


def test_evolve_by_both_engines():
    for engine in ("meanfield", "exact"):
        answer = ask("evolve", EXAMPLES / "fast_z_gate.toml", "--engine", engine, "--times", 3)
        assert answer["times"][-1] == pytest.approx(8.2831853)
        assert answer["occupation"][0] == pytest.approx([0.5] * 3, abs=1e-3)
        assert answer["coherence_re"][0] == pytest.approx([0.5, 0.5, -0.5], abs=1e-3)
        assert answer["coherence_im"][0] == pytest.approx([0] * 3, abs=0.02)
        assert answer["probe_atoms"] == pytest.approx([0, 1, 2], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "target", "fidelity"),
    [
        ("fast_z_gate", "x-", 0.999),
        ("slow_x_gate", "g+", 0.9999),
        ("ring_initialization", "g-", 0.99),
        ("three_wires", "g-,g-,g-", 0.999),
    ],
)
def test_the_example_pulses_do_what_they_say(name, target, fidelity):
    answer = ask("evolve", EXAMPLES / f"{name}.toml", "--target", target, "--times", 2)
    assert answer["converged"]
    assert answer["fidelity"][0][0] < 1e-9 < fidelity < min(row[-1] for row in answer["fidelity"])


@pytest.mark.parametrize(
    ("arguments", "column", "rows", "words"),
    [
        (["modes", WIRE], "energy", 8, "0.004323958589"),
        (["modes", WIRE, "--edge-only"], "f0_re", 8, "topological"),
        (["spectrum", WIRE, "--bulk", "--transition", 5], "kind", 64, "Bulk lines"),
        (["spectrum", WIRE, "--width", 0.02], "rate_g_plus", 801, "contrast"),
        (["evolve", WIRE], "probe_atoms", 201, "1.335530"),
        (["estimate", "spin-lattice", *ATOMS.split(), "--field", 1e-7], "nk", 3, "nK"),
    ],
    ids=["modes", "edge", "lines", "curves", "evolve", "estimate"],
)
def test_summaries_plots_and_tables(arguments, column, rows, words, tmp_path):
    table, plot = tmp_path / "a.csv", tmp_path / "a.svg"
    assert words in run(*arguments, "--csv", table, "--plot", plot).stdout
    assert len([row[column] for row in csv.DictReader(table.read_text().splitlines())]) == rows
    assert "<svg" in plot.read_text()


def test_the_gap_has_a_plot_and_a_table(tmp_path):
    gap = meanfield.solve_gap(meanfield.load_device(EXAMPLES / "self_consistent.toml"))
    assert gap.plot().axes[0].lines[0].get_ydata() == pytest.approx(gap.delta[0])
    gap.write_csv(tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row["delta_re"][:9] for row in (rows[0], rows[-1])] == ["0.1638227", ""]


def test_estimates():
    dipolar = ask(
        "estimate", "dipolar", "--dipole", 3.336e-29, "--spacing", 2e-6, "--hopping", 943.5
    )
    assert dipolar["delta_hz"] == pytest.approx(943.5, rel=1e-3)  # V = −4J gives Δ = J.
    dressed = ask(
        "estimate", "spin-orbit", *ATOMS.split(), "--raman", 1e4, "--raman-wavenumber", 2e6
    )
    assert dressed["V_hz"] < 0 < dressed["J_hz"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["modes", "absent.toml"], "absent.toml: cannot read it"),
        (["modes", WIRE, "--plot", "a.txt"], "must end in .png"),
        (["spectrum", EXAMPLES / "array.toml"], "array.toml: this needs a probe"),
        (["spectrum", WIRE, "--width", "nan"], "width must be finite"),
        (["evolve", EXAMPLES / "trapped_wire.toml"], "needs a pulse"),
        (["evolve", WIRE, "--target", "g+,g-"], "one entry per wire"),
        (["evolve", WIRE, "--engine", "exact", "--edge-only"], "needs --engine meanfield"),
    ],
)
def test_bad_input_exits_with_two(arguments, words):
    result = run(*arguments, "--json", status=2)
    assert words in result.stderr
    assert not result.stdout


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr("fockcheck.cli.output._QUIET_SECONDS", 0)
    with progress_bar("work") as report:
        report(0.5)
    captured = capsys.readouterr()
    assert ("work" in captured.err, captured.out) == (is_terminal, "")
