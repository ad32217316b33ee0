"""What `explain` and `synthesize` say of a claim's left side, against dense matrices."""

import json
import re

import numpy as np

from tests.audit import descriptions
from tests.audit.arithmetic import are_close, multiply, ratio, size
from tests.audit.claim import FalseFactError, require
from tests.audit.register import components, majoranas, unitary_part
from tests.audit.syntax import parse

_EVERYWHERE = [{}]


def check_explanation(claim, explanation):
    str(explanation)
    fields = json.loads(json.dumps(explanation.to_dict()))
    register = claim.register
    leaves = _check_summary(claim, fields["summary"])
    if fields["gate"]:
        gate = parse(fields["gate"])

        def is_gate(point):
            named = claim.read_json(fields["scalar"], point) * claim.oracle.matrix(gate, point)
            return are_close(
                multiply(named, register.code), multiply(_left(claim, point), register.code)
            )

        claim.always(is_gate, "gate times scalar is not the operator", _EVERYWHERE)
    if fields["operator"]:
        descriptions.check_sum(claim, fields["operator"], claim.left, register.identity, [{}])
    if fields["matrix"]:
        _check_matrix(claim, fields, on_code=not leaves)
    for end, image in (fields["majoranas"] or {}).items():
        _check_image(claim, end, image, on_code=claim.left.names_gate)
    for note in fields["notes"]:
        _check_note(claim, note)


def _left(claim, point):
    return claim.oracle.matrix(claim.left, point)


def _check_summary(claim, summary):
    """Returns whether it says that the operator leaves the code space."""
    if match := re.fullmatch(r"This leaves the code space(.*)\.", summary):
        descriptions.check_exit(claim, match[1], claim.left, _EVERYWHERE)
        return True
    if summary != "This is a product of pulses, too large to multiply out and name.":
        opening = r"This is|The search found no short name\. On the code space it is"
        match = re.fullmatch(rf"(?:{opening}) (.*)\.", summary)
        require(match, f"a summary that the audit does not know: {summary}")
        text = descriptions.name_as_text(match[1])
        descriptions.check_sum(claim, text, claim.left, claim.register.code, _EVERYWHERE)
    return False


def _check_matrix(claim, fields, *, on_code):
    space = claim.register.code if on_code else claim.register.identity
    states = space[:, [descriptions.state_index(claim, s, on_code) for s in fields["basis"]]]

    def is_matrix(point):
        rows = [[claim.read_json(entry, point) for entry in row] for row in fields["matrix"]]
        return are_close(states @ np.array(rows), multiply(_left(claim, point), states))

    claim.always(is_matrix, "the matrix is wrong", _EVERYWHERE)


def _check_image(claim, end, image, *, on_code):
    def is_image(point):
        operator = _left(claim, point)
        if not size(operator):
            return True
        moved = operator @ claim.oracle.matrix(parse(end), point) @ np.linalg.inv(operator)
        return descriptions.is_sum(claim, image, moved, claim.register.identity, point)

    require(not on_code, "a logical gate does nothing definite to one Majorana")
    claim.always(is_image, f"{end} does not go to {image}", _EVERYWHERE)


def _check_note(claim, note):
    if re.fullmatch(r"Warning: .* is no multiple of a unitary, so no pulses make it: .*", note):
        descriptions.check_not_unitary(claim)
    elif note == "It is no multiple of a unitary on the wires.":
        claim.sometimes(lambda p: unitary_part(_left(claim, p)) is None, f"{note} It is", [{}])
    elif match := re.fullmatch(
        r"(?:It is defined|These formulas hold) where (.*) is not zero\.", note
    ):
        parse(match[1])
    elif not re.fullmatch(r"Its matrix has 2\^\d+ rows, and is left out\.", note):
        raise FalseFactError(f"a note that the audit does not know: {note}")


def check_synthesis(claim, synthesis, *, on_code, two_wires):
    str(synthesis)
    fields = json.loads(json.dumps(synthesis.to_dict()))
    claim = claim.changed(on_code=on_code or claim.left.names_gate)

    def fewest(point):
        return claim.register.fewest_pulses(_left(claim, point), claim.on_code)

    if not fields["reachable"]:
        claim.sometimes(lambda p: fewest(p) is None, "it is in reach", _EVERYWHERE)
        return
    sequence = parse(fields["sequence"])
    pulses = [node for node in sequence.walk() if node.kind == "pulse"]
    require(len(pulses) == fields["pulses"], "the pulses are miscounted")
    require(fields["proved"], "an exact target is not proved")

    def is_target(point):
        if not all(claim.read(text, point) for text in fields["nonzero"]):
            return True
        made, target = claim.image(sequence, point), claim.image(claim.left, point)
        if fields["scalar"] is None:
            return bool(ratio(made, target))
        return are_close(made, claim.read_json(fields["scalar"], point) * target)

    claim.always(is_target, "the sequence is not the target", _EVERYWHERE, must_be_defined=True)
    bounds = [bound for _, bound in claim.survey(fewest, _EVERYWHERE) if bound is not None]
    if bounds and two_wires:
        require(fields["lower_bound"] in (max(bounds), max(bounds) + 2), f"the rank is {bounds}")
        require(fields["lower_bound"] <= fields["pulses"], "it is below its own bound")
        _check_two_wires(claim, pulses)
    elif bounds:
        require(fields["pulses"] == fields["lower_bound"] == max(bounds), f"the rank is {bounds}")


def _check_two_wires(claim, pulses):
    def are_narrow(point):
        ends = majoranas(claim.register.wires)
        drives = (components(claim.oracle.matrix(pulse, point), ends) for pulse in pulses)
        return all(np.count_nonzero(drive.round(9).reshape(-1, 2).any(1)) <= 2 for drive in drives)

    claim.always(are_narrow, "a pulse falls on more than two wires", _EVERYWHERE)
