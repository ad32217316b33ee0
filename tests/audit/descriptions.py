"""Words that describe one operator, held against its matrix. Verdicts and `explain` share them."""

import re

import numpy as np

from tests.audit.arithmetic import TOLERANCE, are_close, multiply, ratio, size
from tests.audit.claim import require
from tests.audit.register import unitary_part
from tests.audit.syntax import parse

_CUT = re.compile(r" \+ … \(\d+ more terms\)$")
_NAME = re.compile(r"(.+?)(?: \((C[XYZ]), with (\w+) on the control\))?(?:, times (.+))?")
_EXIT = re.compile(r"(: odd number of pulses)|( in part)?: it flips (.+)")


def is_cut(text):
    return _CUT.search(text) is not None


def is_sum(claim, text, matrix, states, point):
    """Whether the text does to the states what `matrix` does. A cut sum is an orthogonal part."""
    shown = multiply(claim.oracle.matrix(parse(_CUT.sub("", text)), point), states)
    whole = multiply(matrix, states)
    if is_cut(text):
        return abs(np.vdot(shown, whole - shown)) <= TOLERANCE * np.vdot(whole, whole).real
    return size(shown - whole) <= TOLERANCE * max(size(matrix), size(shown))


def name_as_text(name):
    """`CZ[1,2]·S[1] (CZ, with S on the control), times I` in the language."""
    product, gate, extra, scalar = _NAME.fullmatch(name).groups()
    if gate:
        require(re.fullmatch(rf"{gate}\[(\d),\d\]·{extra}\[\1\]", product), f"misread: {name}")
    product = product.replace("the identity", "1")
    return f"({scalar})*{product}" if scalar else product


def check_sum(claim, text, node, states, branches):
    def is_right(point):
        return is_sum(claim, text, claim.oracle.matrix(node, point), states, point)

    claim.always(is_right, f"it is not {text}", branches)


def check_exit(claim, text, node, branches):
    """`text` follows "leaves the code space". With symbols it is about their general values."""
    register = claim.register
    is_odd, in_part, flipped = _EXIT.fullmatch(text).groups()

    def image(point):
        return claim.oracle.image_of_code(node, point)

    images = [found for _, found in claim.survey(image, branches)]
    if not images:
        return
    reached = set().union(*map(register.sectors_reached, images))
    require(reached - {()}, "it does not leave the code space")
    if is_odd:
        inside = ratio(register.parity @ register.code, register.code)
        flips = (are_close(register.parity @ found, -inside * found) for found in images)
        require(inside and all(flips), "it is not odd")
        return
    require((() in reached) == bool(in_part), f"it reaches the sectors {reached}")
    kind = claim.program.encoding
    wording = {"parity": "the total parity", "tetron": "the parity of tetron {}"}
    numbers = ", ".join(map(str, sorted(set().union(*reached))))
    require(flipped == wording.get(kind, "stabilizer {}").format(numbers), f"it flips {numbers}")


def check_not_unitary(claim):
    """Some `matrix(…)` of the claim is no multiple of a unitary."""
    gates = [node for node in claim.nodes("index") if node.parts[0].kind == "matrix"]

    def is_any_skew(point):
        blocks = (claim.register.logical(claim.oracle.matrix(gate, point)) for gate in gates)
        return any(unitary_part(block) is None for block in blocks)

    claim.sometimes(is_any_skew, "each matrix is a multiple of a unitary", claim.branches)


def state_index(claim, label, on_code):
    """The place of `|01>` or `|g+ g->` in its basis."""
    pattern = "[01]" * claim.register.qubits if on_code else " ?g[-+]" * claim.register.wires
    require(re.fullmatch(rf"\|{pattern}>", label), f"{label} is no state of the space")
    return int("0" + re.sub("[g |>]", "", label).replace("+", "0").replace("-", "1"), 2)
