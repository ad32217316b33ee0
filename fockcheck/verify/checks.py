"""The verifier's entry points for one claim that is made in Python."""

from __future__ import annotations

from collections.abc import Sequence

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Operand, as_expression, merge_facts
from fockcheck.algebra.registers import choose_encoding
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.verify.decide import decide
from fockcheck.verify.verdict import Verdict


def check_equal(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """Decide `left == right`, for all real symbols at which nothing in `nonzero` vanishes.

    It is decided on the code space if a logical gate is named, and otherwise on all states.

    Args:
        left: An operator or an exact number.
        right: Another.
        wires: The number of wires. It is needed only if a logical gate is named and no `Encoding`
            gives it. By default it is the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        nonzero: Numbers that are assumed not to be zero.
        max_steps: The limit on the steps of exact arithmetic. Past it the verdict is undecided.

    Returns:
        The verdict: "proved", "refuted" with a counterexample, or "undecided" with the reason.

    Raises:
        InputError: If a side is no operator or exact number or does not fit the wires, or if no
            values are found that meet the assumptions.

    Examples:
        >>> from fockcheck import L, Xw, Zw
        >>> check_equal(L[2], -Zw[1] * Xw[2]).verdict
        'proved'
    """
    return _check(left, "==", right, wires, encoding, nonzero, max_steps)


def check_proportional(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """Decide `left ~ right`: that left = c·right for a scalar c ≠ 0.

    As in `check_equal`, it must hold for all real symbols at which nothing in `nonzero` vanishes.
    The scalar may depend on the symbols and on the outcomes.

    Args:
        left: An operator or an exact number.
        right: Another.
        wires: The number of wires. It is needed only if a logical gate is named and no `Encoding`
            gives it. By default it is the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        nonzero: Numbers that are assumed not to be zero.
        max_steps: The limit on the steps of exact arithmetic. Past it the verdict is undecided.

    Returns:
        The verdict: "proved" with the `scalar` c, "refuted" with a counterexample, or "undecided"
        with the reason.

    Raises:
        InputError: If a side is no operator or exact number or does not fit the wires, or if no
            values are found that meet the assumptions.

    Examples:
        >>> from fockcheck import H, L, R, pulse
        >>> check_proportional(pulse(L[1]) * pulse(R[1] + R[3]), H[1], wires=3).scalar
        I
    """
    return _check(left, "~", right, wires, encoding, nonzero, max_steps)


def assert_equal(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """`check_equal` for a test: raise unless `left == right` is proved.

    Args:
        left: An operator or an exact number.
        right: Another.
        wires: The number of wires. It is needed only if a logical gate is named and no `Encoding`
            gives it. By default it is the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        nonzero: Numbers that are assumed not to be zero.
        max_steps: The limit on the steps of exact arithmetic. Past it the verdict is undecided.

    Returns:
        The verdict, which is "proved".

    Raises:
        AssertionError: If it is refuted or undecided. The message is the whole diagnosis.
        InputError: If a side is no operator or exact number or does not fit the wires, or if no
            values are found that meet the assumptions.
    """
    __tracebackhide__ = True
    return _require_proof(_check(left, "==", right, wires, encoding, nonzero, max_steps))


def assert_proportional(
    left: Operand,
    right: Operand,
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    nonzero: Sequence[Operand] = (),
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Verdict:
    """`check_proportional` for a test: raise unless `left ~ right` is proved.

    Args:
        left: An operator or an exact number.
        right: Another.
        wires: The number of wires. It is needed only if a logical gate is named and no `Encoding`
            gives it. By default it is the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        nonzero: Numbers that are assumed not to be zero.
        max_steps: The limit on the steps of exact arithmetic. Past it the verdict is undecided.

    Returns:
        The verdict, which is "proved".

    Raises:
        AssertionError: If it is refuted or undecided. The message is the whole diagnosis.
        InputError: If a side is no operator or exact number or does not fit the wires, or if no
            values are found that meet the assumptions.
    """
    __tracebackhide__ = True
    return _require_proof(_check(left, "~", right, wires, encoding, nonzero, max_steps))


def _check(
    left: Operand,
    relation: str,
    right: Operand,
    wires: int | None,
    encoding: str | Encoding,
    nonzero: Sequence[Operand],
    max_steps: int,
) -> Verdict:
    left = as_expression(left)
    right = as_expression(right)
    code = choose_encoding(merge_facts([left.facts, right.facts]), wires, encoding)
    return decide(left, relation, right, code, nonzero=nonzero, max_steps=max_steps)


def _require_proof(verdict: Verdict) -> Verdict:
    __tracebackhide__ = True  # pytest then shows the failure at the caller's line.
    if verdict.verdict != "proved":
        raise AssertionError(str(verdict))
    return verdict
