"""One random program with one claim, from the whole grammar.

Both sides are drawn together as twins, so the claim is mostly true. Then a slip may be put in.
"""

import re
from typing import NamedTuple

from tests.audit.draw_numbers import Twins, alike, fill
from tests.audit.draw_operators import Operators

OUTCOMES = ("s", "t", "u")
_SHARE_WITH_SLIP = 0.55
_SHARE_STRAYING = 0.015

# {0} and {1} anticommute; {2} and {3} are results; {4} is a number that may vanish.
_PROTOCOLS = (
    "project({0}, {2}) then project({1}, {3}) then when({3}, 1, {0})"
    " = when({3}, 1, {2})*project({1}, 1)*project({0}, {2})",
    "project({0}, {2}) then when({2}, 1, {1}) = when({2}, 1, {1}) then project({0}, 1)",
    "project({0}, {2}) then {1} = {1} then project({0}, -{2})",
    "project({0}, {2}) then project({0}, {3}) = project({0}, {3})",
    "project({0}, {2}) then project({1}, {3}) then project({0}, {2}) = project({0}, {2})/2",
    "project({0}, {2}) then when({2}, project({1}, {3}), 1)",
    "when({2}, project({0}, {3}), {4}*{1}) = when({2}, project({0}, {3}), {1})",
)
_PROJECTIONS = (
    "project({0}, {1})",
    "project({0}, {1}) = project(-{0}, -{1})",
    "project({0}, {1}) = (1 + {1}*{0})/2",
    "project({0}, {1})^2 = dag(project({0}, {1}))",
)
# {3} is a logical Z, written on the wires.
_FUNCTIONS_OF_RESULTS = (
    "2*project({0}, {2}) - 1 = {2}*{0}",
    "exp(I*pi*project({0}, {2})) = -{2}*{0}",
    "exp(I*pi/4*when({2}, {0}, {3})) + 1 = 1 + (1 + I*when({2}, {0}, {3}))/sqrt(2)",
    "when({2}, {1}, 2 + I*{3})^-1 = when({2}, {1}, (2 - I*{3})/5)",
)
_SLIPS = ("-{0}", "I*{0}", "2*{0}", "dag({0})", "exp(I*pi/4)*{0}", "{0} + 1e-3", "0*{0}")
_MISTYPED = (
    *(("L[", "R["), ("R[", "L["), (" + ", " - "), (" - ", " + "), ("I*", "-I*"), ("cos", "sin")),
    *(("S[", "Sdg["), ("T[", "Tdg["), ("X[", "Y["), ("Z[", "X["), ("gd[", "g["), ("Zw", "Xw")),
)


class Case(NamedTuple):
    """`extra` is what else to ask about the left side, if anything."""

    text: str
    route: str = "auto"
    extra: str | None = None


def generate(random):
    kind = random.choices(
        (_numbers, _unitaries, _operators, _measurements, _property), (14, 36, 26, 22, 2)
    )[0]
    on_code = kind is not _numbers and random.random() < 0.55
    draw = Operators(random, on_code=on_code, encoding="parity" if kind is _property else None)
    steps = kind(draw)
    if on_code and kind is not _property:
        steps = _with_exits(draw, steps)
    sides = _with_slip(draw, steps) if draw.chance(_SHARE_WITH_SLIP) else draw.chain(steps)
    relation = random.choice(("==", "~"))
    if relation == "~" and draw.chance(0.3):
        factor = draw.one_of(7, draw.divisor, 2, draw.phase, 1, draw.hidden_zero)
        forms = ("{0} = {1}*{0}", "{0} = {1}*{0}", "exp({2})*{0} = {1}*{0}")
        sides = draw.pick(forms, sides, factor, draw.angle())
    left, right = draw.named(sides)[:: random.choice((1, 1, -1))]
    route = random.choice(("auto", "product", "action", "action" if kind is _unitaries else "auto"))
    extras = (None, "explain", "synthesize", "two_wires", "on_code")
    extra = random.choices(extras, (86, 7, 4, 1.5, 1.5))[0]
    return Case(_program(draw, f"{left} {relation} {right}"), route, extra)


def _program(draw, statement):
    body = [*draw.statements, f'{draw.random.choice(("claim", "refute"))} "drawn": {statement}']
    words = set(re.findall(r"\w+", " ".join(body)))
    lines = [f"wires {draw.wires}"]
    if draw.encoding != "parity" or draw.chance(0.1):
        lines.append(f"encoding {draw.encoding}")
    for keyword, names in (("symbol", draw.symbols), ("outcome", OUTCOMES)):
        if used := [name for name in names if name in words]:
            lines.append(f"{keyword} {', '.join(used)}")
    if len(words & set(draw.symbols)) > 1 and draw.chance(0.1):
        lines.append("assume {} != {}".format(*draw.symbols))
    text = "\n".join([*lines, *body])
    if draw.chance(0.02):
        for plain, pasted in (("*", "·"), ("-", "−"), ("~", "∼"), ("!=", "≠"), ("theta", "θ")):
            text = text.replace(plain, pasted)
    return text


def _numbers(draw):
    if draw.chance(0.1):
        forms = ("{0} = {1}", "{1} = 0", "{0}*{1} = {1}", "{0} = 1", "{0}/({1} + 1) = {0}")
        return [draw.pick(forms, draw.number(), draw.hidden_zero())]
    return [draw.number(2)]


def _unitaries(draw):
    return [draw.unitary() for _ in range(draw.random.choice((1, 1, 2, 2, 3, 4)))]


def _operators(draw):
    return [draw.operator() for _ in range(draw.random.choice((1, 1, 2)))]


def _measurements(draw):
    names = OUTCOMES[: draw.random.choice((1, 2, 2, 2, 3))]

    logical_z = draw.z[0] if draw.z else "Zw[1]"

    def result():
        forms = ("{0}",) if draw.chance(0.6) else ("-{0}", "{0}*{1}", "1", "-1")
        return draw.pick(forms, *draw.random.choices(names, k=2))

    def projection():
        first, second = draw.observables()
        tilted = fill("cos({0})*{1} + sin({0})*{2}", draw.angle(), first, second)
        return draw.pick(_PROJECTIONS, tilted if draw.chance(0.08) else first, result())

    def step(depth=1):
        adaptive = ("when({0}, {1}, {2})", "when({0}, {1}, {2}) = when(-{0}, {2}, {1})")
        return draw.one_of(
            *(4, projection),
            *(2, lambda: draw.unitary(0)),
            *(1, lambda: alike(draw.observables()[0])),
            *(1, draw.diagonal if draw.on_code or draw.chance(0.4) else draw.on_a_wire),
            *(0.3, lambda: draw.operator(0)),
            *(
                0.3,
                lambda: draw.pick(_FUNCTIONS_OF_RESULTS, *draw.observables(), result(), logical_z),
            ),
            *(0.5, lambda: fill("{0}*{1} = {1}", draw.symbol(), draw.observables()[0])),
            *(0.1, lambda: fill("{0} - {1} = -({1} - {0})", projection(), projection())),
            *(0.3, lambda: draw.pick(("{0}", "exp(I*pi*{0}/4)", "1 + {0}", "2 + {0}"), result())),
            *(3 * depth, lambda: draw.pick(adaptive, result(), step(0), step(0))),
        )

    if draw.chance(0.35):
        first = draw.pick(_PROTOCOLS, *draw.observables(), result(), result(), draw.symbol())
        return [first, step()] if draw.chance(0.3) else [first]
    first = projection() if draw.chance(0.9) else step()
    return [first, *(draw.named(step()) for _ in range(draw.random.choice((1, 1, 2))))]


def _property(draw):
    draw.symbols = []
    if draw.on_code and draw.chance(0.3):
        gates = (f"{name}[{draw.qubit()}]" for name in draw.random.sample(("X", "Z", "H", "S"), 2))
        return [Twins(f"order([{', '.join(gates)}])", draw.random.choice(("4", "8", "24")))]
    target = draw.chain(_unitaries(draw) if draw.chance(0.7) else _operators(draw)).left
    return [draw.pick(("is_reachable({0}) = 1", "fewest_pulses({0}) = 2"), target)]


def _with_exits(draw, steps):
    """Steps that may leave the code space: last, or rarely before a gate."""

    def leaving():
        return draw.one_of(3, draw.pulse, 2, draw.on_a_wire, 0.5, lambda: alike("1 + L[1]"))

    if draw.chance(_SHARE_STRAYING):
        steps.insert(draw.random.randrange(len(steps)), leaving())
    if draw.chance(0.15):
        steps.append(leaving())
    return steps


def _with_slip(draw, steps):
    """The right side is a near miss: a sign, an order, a conjugate, an index, one wrong step."""
    random = draw.random
    left, right = draw.chain(steps)

    def one_step_changed():
        place = random.randrange(len(steps))
        wrong = draw.one_of(2, lambda: draw.unitary(0), 1, lambda: alike("1"))
        return draw.chain([*steps[:place], wrong, *steps[place + 1 :]]).right

    def mistyped():
        options = [(old, new) for old, new in _MISTYPED if old in right]
        return right.replace(*random.choice(options), 1) if options else f"-({right})"

    def conjugated():
        return re.sub(r"\bI\b|\b[RY]w?\[\d\]", r"(-\g<0>)", right).replace("S[", "Sdg[")

    def exchanged():
        swap = str.maketrans("12", "21" if len(draw.x) > 1 else "12")
        gates = r"\b(?:C?[XYZ]|[HST]|Sdg|Tdg)\[[\d,]+\]"
        changed = re.sub(gates, lambda gate: gate[0].translate(swap), right)
        return random.choice(("", "", "-")) + f"({changed})"

    def wrong_correction():
        pauli = draw.observables()[0]
        known = [name for name in OUTCOMES if re.search(rf"\b{name}\b", right)]
        return fill("{0} then when({1}, 1, {2})", right, random.choice(known or ["-1"]), pauli).left

    return Twins(
        left,
        draw.one_of(
            *(3, lambda: draw.pick(_SLIPS, right).left),
            *(3 * (len(steps) > 1), lambda: draw.chain(steps[::-1]).right),
            *(1, lambda: fill("{0}*{1}", draw.hidden_zero(), right).left),
            *(2, one_step_changed),
            *(3, mistyped),
            *(1, conjugated),
            *(2 * (draw.on_code and len(draw.x) > 1), exchanged),
            *(8 if "project" in right else 0.5, wrong_correction),
        ),
    )
