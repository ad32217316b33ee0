"""What a notebook and a timing diagram show."""

import html
import re
from dataclasses import replace

import pytest
from matplotlib.text import Text

from fockcheck import calibrate_protocol, parse_program, simulate
from meanfield import Device, Probe, Wire

DEVICE = Device(wire=Wire(sites=2, J=1, delta=1, mu=0), probe=Probe(J=0.3))
QUICK = {"infidelity": 0.01, "envelope": "square"}
PROGRAM = """wires 2
claim "<true>": pulse(R[1]) then pulse(L[2]) ~ X[1]
claim "false": pulse(R[1]) then pulse(L[2]) ~ Z[1]
refute "no level": pulse(L[1]) then pulse(L[1] + R[1]) ~ X[1]
claim "no sequence": g[1] == 1
"""


@pytest.fixture(scope="module")
def simulation():
    return simulate(parse_program(PROGRAM), DEVICE, robustness=True, **QUICK)


@pytest.fixture(scope="module")
def protocol():
    return calibrate_protocol(DEVICE, **QUICK)


@pytest.fixture(scope="module")
def missed_protocol():
    return calibrate_protocol(replace(DEVICE, probe=Probe(J=0)), **QUICK)


def list_warnings(result):
    texts = [text.get_text() for text in result.plot().findobj(Text)]
    return [text for text in texts if "missed" in text]


@pytest.mark.parametrize("name", ["simulation", "protocol", "missed_protocol"])
def test_a_notebook_shows_the_words_of_the_summary_in_tables(name, request):
    result = request.getfixturevalue(name)
    page = result._repr_html_()
    shown = html.unescape(re.sub("<[^>]*>", " ", page)).split()
    assert shown == [word for word in str(result).split() if not re.fullmatch("--+", word)]
    assert re.search("<th[^>]*>phase/pi</th>", page)
    assert "<pre>" not in page


def test_only_the_diagram_of_a_missed_claim_warns(simulation):
    # Tr XZ = 0, so what fidelity the false claim has comes from the pulses' errors.
    [warning] = list_warnings(simulation)
    reached = re.fullmatch("Target missed: 1 − F = (.*), asked for ≤ 0.01", warning)[1]
    assert float(reached) == pytest.approx(1, abs=0.01)


def test_a_missed_refutation_gives_the_error_of_its_pulses():
    stuck = replace(DEVICE, probe=Probe(J=0))
    result = simulate(parse_program(PROGRAM), stuck, claims="no level", **QUICK)
    pulses = "pulse(L[1]) then pulse(L[1] + R[1])"
    [itself] = simulate(
        parse_program(f'wires 2\nclaim "c": {pulses} == {pulses}'), stuck, **QUICK
    ).claims
    assert list_warnings(result) == [
        f"Target missed: 1 − F to perfect pulses = {1 - itself.fidelity:.4g}, asked for ≤ 0.01"
    ]


def test_the_diagrams_of_a_protocol_warn(protocol, missed_protocol):
    assert list_warnings(protocol) == []
    # A probe that cannot move meets one Majorana, which does not tell g+ from g−.
    reached = 1 - missed_protocol.initialization.fidelity
    assert list_warnings(missed_protocol) == [
        f"Target missed: 1 − F = {reached:.4g}, asked for ≤ 0.01",
        "Target missed: 1 − contrast = 1, asked for ≤ 0.01",
    ]
