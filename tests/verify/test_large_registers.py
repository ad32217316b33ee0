"""Claims that no operator product could hold, and claims past the limits."""

import random

import pytest

import fockcheck as fc
from fockcheck import L, R, braid, pulse


def end(index):
    return (R if index % 2 else L)[index // 2 + 1]


def random_pulses(wires, count, seed=0):
    draw = random.Random(seed)
    pairs = (draw.sample(range(2 * wires), 2) for _ in range(count))
    return [pulse(end(a) + draw.choice((1, -1)) * end(b)) for a, b in pairs]


def chain(steps):
    return steps[0].then(*steps[1:])


def test_a_long_sequence_against_its_inverse_keeps_the_sign():
    forwards = chain(random_pulses(100, 1000))
    fc.assert_equal(forwards.then(fc.dag(forwards)), 1)
    assert (
        fc.assert_proportional(forwards.then(braid(L[7], R[90]) ** 4, forwards**-1), 1).scalar == -1
    )


@pytest.mark.parametrize("count", [10, 11, 12, 13, 40, 41])
def test_the_order_of_a_cycle_in_the_spin_cover(count):
    """A cycle of n Majoranas turns planes by 2πk/n; its n-th power is a sign for each odd k.

    For odd n the cycle's own sign counts too: its scalar part is (−1/2)^((n − 1)/2).
    """
    cycle = chain([pulse(end(k) - end(k + 1)) for k in range(count - 1)])
    full_turns = sum(range(1, (count + 1) // 2)) + (count // 2 if count % 2 else 0)
    assert fc.assert_proportional(cycle**count, 1).scalar == (-1) ** full_turns


def test_one_changed_pulse_is_found():
    steps = random_pulses(50, 500)
    altered = [*steps[:200], pulse(L[1] + L[2]), *steps[201:]]
    result = fc.check_proportional(chain(steps), chain(altered))
    assert result.verdict == "refuted"
    assert result.counterexample.state.count("g") == 50


def test_pulses_that_are_no_permutation():
    layer = [pulse(3 * end(k) + 4 * end(k + 1)) for k in range(23)]
    turned = [pulse(4 * end(k) - 3 * end(k + 1)) for k in range(23)]
    # Each pulse is its perpendicular times the pair, so the two products agree exactly.
    other = [p * end(k) * end(k + 1) for k, p in enumerate(turned)]
    fc.assert_equal(chain(layer), chain(other))
    assert not fc.check_equal(chain(layer), -chain(other))


def test_symbols_on_a_large_register():
    [a] = fc.symbols("a")

    def turns(angle):
        return chain([fc.exp(angle * L[w] * R[w]) for w in range(1, 21)])

    assert (
        fc.assert_proportional(turns(a) * turns(a + fc.pi) * fc.L[1] ** 2, turns(2 * a)).scalar == 1
    )
    assert not fc.check_proportional(turns(a), turns(-a))


def test_many_gates_against_many_braids():
    braids = chain([braid(R[w], L[w]) for w in range(1, 41, 2)])
    gates = [fc.S[q] for q in range(1, 21)]
    assert fc.assert_proportional(braids, chain(gates), wires=40, encoding="tetron").scalar == -1
    assert not fc.check_proportional(braids, chain(gates[:-1]), wires=40, encoding="tetron")


def test_long_runs_beside_a_gate_or_a_measurement():
    there = chain(random_pulses(20, 300))
    [s] = fc.outcomes("s")
    for other in (fc.H[1], fc.project(fc.Zw[1], s)):
        fc.assert_equal(other.then(there, braid(L[1], R[2]) ** 4, fc.dag(there)), -other, wires=20)


def test_a_huge_power_is_taken_by_squaring():
    fc.assert_equal(braid(L[1], R[9]) ** (8 * 10**30 + 4), -1)


def test_a_scalar_that_is_not_computed_leaves_equality_undecided():
    stabilizers = [fc.I * R[w] * L[w + 1] for w in range(1, 24)]
    code = fc.custom_encoding(wires=24, stabilizers=stabilizers, x=[L[1]], z=[fc.I * L[1] * R[24]])
    sequence = chain([braid(R[w], L[w + 1]) for w in range(1, 24)])
    result = fc.assert_proportional(sequence, fc.Id[1], encoding=code)
    assert result.scalar is None
    assert "not computed" in str(result)
    equality = fc.check_equal(sequence, fc.Id[1], encoding=code, max_steps=100_000)
    assert equality.verdict == "undecided"
    assert "not computed" in str(equality)


@pytest.mark.parametrize(
    "claim",
    [
        "*".join(f"(1 + Zw[{w}]*Zw[{w + 1}])" for w in range(1, 40)) + " == 1",
        "(L[1] + 2)^(10^9) == 1",
        "(pulse(L[1] + 2*R[1]) * L[1])^(10^12) == 1",
    ],
)
def test_a_claim_past_the_limit_is_undecided_with_the_reason(claim):
    [result] = fc.verify_text(f'wires 40\nclaim "x": {claim}', max_steps=20_000).claims
    assert result.verdict == "undecided"
    assert "more than 20,000 steps" in result.diagnosis[0]
