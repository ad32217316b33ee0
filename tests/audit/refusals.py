"""Programs that fockcheck refuses: the cause that it gives must be true."""

import re

import numpy as np

from tests.audit.arithmetic import are_close, ratio
from tests.audit.claim import FalseFactError, require
from tests.audit.register import unitary_part

# The kind of refusal, its words, and the parts of which one must have no value.
_UNDEFINED = (
    ("division by zero", "division by zero|this pulse is zero", ("power", "pulse")),
    ("no pulse", "no pulse does that|h must be a real combination", ("pulse",)),
    ("no braid", "a braid (takes|exchanges)", ("braid",)),
    ("no observable", "what is measured must be Hermitian", ("project",)),
    ("no outcome", "an outcome is", ("project", "when")),
    ("fewest_pulses out of reach", "(on the code space )?the target", ("fewest_pulses",)),
)


def check_refusal(claim, cause):
    """Returns the kind of the refusal. One of a kind that is not known here fails."""
    complaint = f"refused, but it is not so: {cause}"
    points = claim.points or [dict.fromkeys(claim.program.symbols, 0.7)]
    for kind, words, parts in _UNDEFINED:
        if re.match(words, cause):
            # A division is refused only if it fails at general values of the symbols.
            where = points[:1] if kind == "division by zero" else points
            require(claim.is_undefined_somewhere(where, parts), complaint)
            return kind
    if cause.startswith("no values of the symbols were found"):
        require(not claim.generic, complaint)
        return "assumptions cannot be met"
    if cause.startswith("a negative power needs"):
        claim.sometimes(lambda point: _has_hard_inverse(claim, point), complaint, claim.branches)
        return "negative power"
    if cause.startswith("exp takes a number"):
        claim.sometimes(lambda point: _has_hard_exp(claim, point), complaint, claim.branches)
        return "exp"
    if cause.startswith("this observable names a logical gate"):
        claim.sometimes(lambda point: _measures_leak(claim, point), complaint, claim.branches)
        return "observable leaves the code space"
    raise FalseFactError(f"a refusal that the audit cannot confirm: {cause}")


def _block(claim, node, point):
    matrix = claim.oracle.matrix(node, point)
    return claim.register.logical(matrix) if node.names_gate else matrix


def _squares_to_scalar(block):
    return ratio(block @ block, np.eye(len(block))) is not None


def _has_hard_inverse(claim, point):
    powers = (node.parts for node in claim.nodes("power"))
    bases = (base for base, exponent in powers if claim.oracle.number(exponent, point).real < 0)
    blocks = (_block(claim, base, point) for base in bases)
    return any(unitary_part(block) is None and not _squares_to_scalar(block) for block in blocks)


def _has_hard_exp(claim, point):
    blocks = (_block(claim, node.parts[0], point) for node in claim.nodes("exp"))
    traceless = (block - np.trace(block) / len(block) * np.eye(len(block)) for block in blocks)
    return not all(map(_squares_to_scalar, traceless))


def _measures_leak(claim, point):
    code = claim.register.code
    observables = (node.parts[0] for node in claim.nodes("project") if node.parts[0].names_gate)
    images = (claim.oracle.matrix(node, point) @ code for node in observables)
    return any(not are_close(image, code @ code.conj().T @ image) for image in images)
