"""Which claims are simulated, on which space, and which input is refused."""

import math

import numpy as np
import pytest

from fockcheck import InputError, parse_program, pi
from fockcheck.calibration.claims import read_claim, read_values
from fockcheck.simulation.simulate import simulate
from meanfield import Array, Device, Probe, Wire

HEAD = "wires 3\nsymbol t\noutcome s\n"
FLIP = parse_program('wires 2\nclaim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]')


def build(probe=Probe(J=0.2), array=None, **wire):  # noqa: B008
    return Device(
        wire=Wire(**{"sites": 2, "J": 1, "delta": 1, "mu": 0} | wire), probe=probe, array=array
    )


def read(statement, **values):
    program = parse_program(f'{HEAD}claim "c": {statement}')
    return read_claim(program.claims[0], program.encoding, read_values(program, values))


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("g[1] * gd[1] == 1", "no sequence of pulses"),
        ("t * g[1] == 1", "no sequence of pulses"),
        ("2 == 2", "no sequence of pulses"),
        ("0 * pulse(L[1]) == 0", "no sequence of pulses"),
        ("H[1] * H[1] == 1", "names a logical gate"),
        ("project(I*L[1]*R[1], s) ~ 1", "measurement"),
        ("pulse(L[1]) then pulse(R[1]) ~ RZ(t)[1]", "--set t="),
        ("pulse(L[1] + t*R[1]) == L[1]", "--set t="),
        ("pulse(L[1]) == g[1]", "no multiple of a unitary"),
        ("pulse(L[1]) == 0", "no multiple of a unitary"),
        ("pulse(L[1]) ~ L[1] * Z[1]", "leaves the code space"),
        ("(pulse(L[1]) * pulse(R[2]))^101 ~ 1", "200 pulses at most, got 202"),
        ("(pulse(L[1]) * pulse(R[2]))^(10^9) ~ 1", "steps of exact arithmetic"),
    ],
)
def test_claims_are_skipped_with_the_reason(statement, reason):
    result = simulate(parse_program(f'{HEAD}claim "c": {statement}'), build())
    assert not result.claims
    assert reason in dict(result.skipped)["c"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('wires 2\nsymbol t\nclaim "c": pulse(t*L[1]) ~ L[1]', "make a pulse vanish"),
        ('wires 2\nsymbol t\nassume t != 0\nclaim "c": (1 + t)*L[1] ~ L[1]', "assumes that t"),
        ('wires 7\nsymbol t\nclaim "c": pulse(L[1]) ~ L[1]', "6 wires at most, got 7"),
    ],
)
def test_other_reasons(text, reason):
    assert reason in simulate(parse_program(text), build(), values={"t": 0}).skipped[0][1]


@pytest.mark.parametrize(
    ("statement", "space", "pulses", "fidelity"),
    [
        ("braid(L[1], R[1]) ~ Sdg[1]", "code", 2, 1),
        ("braid(L[1], R[1]) ~ T[1]", "code", 2, math.cos(3 * math.pi / 8) ** 2),
        ("(g[2] - gd[2]) * (g[3] + gd[3]) == -Xw[2] * Xw[3]", "code", 2, 1),
        ("L[2] == -Zw[1] * Xw[2]", "manifold", 1, 1),
        ("L[2] == Xw[2]", "manifold", 1, 0),
        ("L[1] * R[1] ~ CZ[1,2] / 10^30", "code", 2, 0.25),
    ],
)
def test_the_space_and_the_fidelity_of_perfect_pulses(statement, space, pulses, fidelity):
    task = read(statement)
    assert (task.space, len(task.pulses)) == (space, pulses)
    assert task.ideal_fidelity == pytest.approx(fidelity)


@pytest.mark.parametrize("value", ["pi/3", pi / 3, math.pi / 3, np.float64(math.pi / 3)])
def test_symbols_take_values_and_pulses_come_in_time_order(value):
    task = read("pulse(R[2]) then pulse(cos(t)*L[1] - sin(t)*R[3]) ~ 1", t=value)
    expected = [[0, 0, 0, 1, 0, 0], [0.5, 0, 0, 0, 0, -math.sqrt(0.75)]]
    np.testing.assert_allclose(task.pulses, expected, atol=1e-15)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tt": 1}, "no symbol 'tt'"),
        ({"s": 1}, "no symbol 's'"),
        *(({"t": text}, "must be a real number") for text in ("I", "L[1]", "a")),
        ({"t": math.nan}, "must be finite"),
        ({"t": "1 +"}, "<expression>"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        read("L[1] == L[1]", **values)


@pytest.mark.parametrize(
    ("device", "options", "message"),
    [
        (build(count=3), {}, r"wire.count must match the wires of <program> \(2\), got 3"),
        (build(None), {}, "needs a probe"),
        (build(sites=1), {}, "at least 2"),
        (build(count=2, array=Array(J=0.1)), {}, "end to end"),
        (build(sites=8, mu=3), {}, "wire 1 is trivial"),
        (build(sites=8, delta=0), {}, "wire 1 is gapless"),
        (build(sites=10**5), {}, "must fit in the"),
        (build(sites=50), {"engine": "exact"}, "exact dynamics of 100 wire"),
        (build(), {"engine": "fock"}, "engine must be one of"),
        (build(), {"envelope": "gauss"}, "envelope must be one of"),
        (build(), {"claims": "x"}, "Did you mean 'X'"),
        *((build(), {"infidelity": e}, "infidelity must be") for e in (0, 1, -1, math.nan, "0.1")),
    ],
)
def test_bad_input_is_refused(device, options, message):
    with pytest.raises(InputError, match=message):
        simulate(FLIP, device, **options)


def test_ends_that_no_level_reaches_are_named():
    program = parse_program('wires 3\nclaim "c": pulse(L[1] + L[2]) ~ 1')
    with pytest.raises(InputError, match=r"none reaches L\[1\], L\[2\]"):
        simulate(program, build(Probe(J=0.001, trap=0.1), sites=5))
