"""What a notebook shows, asked of a real Jupyter kernel."""

import base64
import html
import os
import re
from pathlib import Path

import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

INPUTS = Path(__file__).parent / "released" / "inputs"
SECONDS = 300

SET_UP = f"""
from pathlib import Path
import fockcheck as fc
import meanfield as mf
from fockcheck import H, L, R, S, exact, pulse
inputs = Path({str(INPUTS)!r})
wire = fc.load_device(inputs / "wire.toml")
interacting = fc.load_device(inputs / "interacting.toml")
hadamard = pulse(R[2]).then(pulse(L[2] + L[3]))
"""

WITH_FIGURES = {
    "modes": "mf.find_modes(wire)",
    "edge": "mf.find_edge_modes(wire)",
    "gap": "mf.solve_gap(interacting)",
    "spectrum": "mf.compute_spectrum(wire)",
    "evolution": "mf.evolve(wire, times=3)",
    "estimate": "mf.estimate_dipolar(dipole=1.9e-30, spacing=5e-7, hopping=200)",
    "levels": "exact.find_levels(wire)",
    "absorption": "exact.compute_absorption(interacting)",
    "manifold": "exact.find_ground_manifold(wire)",
    "comparison": "fc.compare_engines(interacting)",
    "simulation": "fc.simulate(inputs / 'gate.pulse', wire, infidelity=0.05)",
    "protocol": "fc.calibrate_protocol(wire, wire=1, infidelity=0.05)",
    "sweep": "fc.run_sweep('modes', wire, vary={'mu': [0, 3]}, workers=1)",
}
RESULTS = WITH_FIGURES | {
    "report": "fc.verify_files(inputs / 'claims.pulse')",
    "verdict": "fc.check_proportional(hadamard, H[1], wires=3)",
    "explanation": "fc.explain(hadamard, wires=3)",
    "synthesis": "fc.synthesize(H[2], wires=3)",
    "group": "fc.generate_group([H[1], S[1]], wires=2)",
    "reproduction": "fc.reproduce_paper(inputs)",
    "finding": "reproduction.findings[0]",
    "gate": "simulation.claims[0]",
}


@pytest.fixture(scope="module")
def run_cell(tmp_path_factory):
    """Runs code, and returns what the cell shows, by media type."""
    home = tmp_path_factory.mktemp("notebook")
    # With no folders to search, the only kernel is that of this interpreter.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(cwd=home, env=os.environ | {"IPYTHONDIR": str(home)})
    client = manager.client()
    client.start_channels()

    def run(code):
        shown = []

        def keep(message):
            if message["msg_type"] in ("execute_result", "display_data"):
                shown.append(message["content"]["data"])
            assert message["msg_type"] != "error", message["content"]["evalue"]

        client.execute_interactive(code, timeout=SECONDS, output_hook=keep)
        assert len(shown) <= 1, "it is shown twice"
        return shown[0] if shown else None

    try:
        client.wait_for_ready(SECONDS)
        run(SET_UP)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def list_numbers(text):
    return set(re.findall(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?", text))


def strip_tags(page):
    return html.unescape(re.sub(r"<[^>]*>", " ", page))


def check_results(run_cell):
    for name, call in RESULTS.items():
        shown = run_cell(f"{name} = {call}\n{name}")
        assert not re.match(r"\w+\(\w+=", shown["text/plain"]), f"{name} is a raw dataclass"
        assert "<table>" in shown["text/html"], name
        lost = list_numbers(shown["text/plain"]) - list_numbers(strip_tags(shown["text/html"]))
        assert not lost, name
    assert "Modes(" not in run_cell("[modes]")["text/plain"]


def check_figures(run_cell):
    for name in WITH_FIGURES:
        image = base64.b64decode(run_cell(f"{name}.plot()")["image/png"])
        assert image.startswith(b"\x89PNG"), name
    assert "image/png" in run_cell("%matplotlib inline\nmodes.plot()")


def check_operators(run_cell):
    assert run_cell("L[1] * R[2] / 2")["text/latex"] == r"$\frac{L_{1} R_{2}}{2}$"
    assert "H" in run_cell("H[2]")["text/latex"]


def check_that_names_stay_text(run_cell):
    shown = run_cell("""fc.verify_text('wires 1\\nclaim "<b>$x$</b>": L[1] == L[1]')""")
    assert "&lt;b&gt;$x$&lt;/b&gt;" in shown["text/html"]


def test_what_a_notebook_shows(run_cell):
    """One test, so that parallel workers do not each start a kernel."""
    check_results(run_cell)
    check_figures(run_cell)
    check_operators(run_cell)
    check_that_names_stay_text(run_cell)
