"""The fields of a verdict, held against dense matrices: as JSON, and as they are printed."""

import json
import re

import numpy as np

from tests.audit.arithmetic import TOLERANCE, are_close, cleaned, ratio, size
from tests.audit.branches import check_branches, check_proof
from tests.audit.claim import require
from tests.audit.descriptions import state_index
from tests.audit.diagnosis import Diagnosis

_KET = re.compile(r"\|[^>]*>")


def check_verdict(claim, verdict, decide):
    """Raises FalseFactError at the first fact that is not so."""
    str(verdict)
    fields = json.loads(json.dumps(verdict.to_dict()))
    require(fields["space"] == ("code" if claim.on_code else "manifold"), "the space is wrong")
    require(
        (fields["verdict"] == "refuted") == bool(fields["counterexample"]),
        "it lacks a counterexample, or has one too many",
    )
    if fields["verdict"] == "proved":
        check_proof(claim, fields["scalar"], claim.branches)
    if fields["verdict"] == "refuted":
        claim = _check_counterexample(claim, fields["counterexample"], verdict.counterexample)
    if verdict.branches or (claim.branches[0] and fields["verdict"] != "undecided"):
        check_branches(claim, fields, verdict.branches, decide)
    Diagnosis(claim, verdict, decide).check()


def _check_counterexample(claim, fields, printed):
    """Returns the claim with the counterexample's values among its points."""
    values = {name: claim.read_json(text, {}) for name, text in fields["symbols"].items()}
    require(not any(value.imag for value in values.values()), "a symbol is not real")
    values = {name: value.real for name, value in values.items()}
    points = [point | values for point in claim.points or [{}]]
    points = list(filter(claim.allows, points))[:1]
    require(points, "the counterexample is assumed away")
    require(fields["outcomes"] in claim.branches, "the counterexample is on no branch")
    labels = [label for label in (fields["state"], fields["second_state"]) if label]
    columns = [state_index(claim, label, claim.on_code) for label in labels]

    def differs(point):
        require(claim.fate(point) != "closed", "refuted on a closed branch", point)
        left, right = (cleaned(side[:, columns], size(side)) for side in claim.sides(point))
        for column, prefix in enumerate(("", "second_")[: len(columns)]):
            if fields[f"{prefix}left"] is not None:
                amplitudes = fields[f"{prefix}left"], fields[f"{prefix}right"]
                _check_images(claim, amplitudes, np.c_[left[:, column], right[:, column]], point)
        return not are_close(left, right) if claim.relation == "==" else not ratio(left, right)

    complaint = "the sides agree on the counterexample"
    claim.always(differs, complaint, [fields["outcomes"]], points=points, must_be_defined=True)
    for image, prefix in ((printed.image, ""), (printed.second_image, "second_")):
        if image:
            texts = re.fullmatch("goes to (.*) on the left, (.*) on the right", image.text).groups()
            _check_kets(claim, texts[0], fields[f"{prefix}left"])
            _check_kets(claim, texts[1], fields[f"{prefix}right"])
    return claim.changed(points=[*claim.points, *points])


def _check_images(claim, amplitudes, images, point):
    """Outside the code space the basis is a convention, so only inner products are compared."""
    register = claim.register
    sectors = register.sectors | {(): register.code} if claim.on_code else {(): claim.space}
    printed = {key: np.zeros((claim.space.shape[1], 2), dtype=complex) for key in sectors}
    for side, kets in enumerate(amplitudes):
        for label, text in kets.items():
            inside, outside, flipped = re.fullmatch(r"([^,]*)(, outside ?(.*))?>", label).groups()
            key = tuple(map(int, (flipped or "1").split(","))) if outside else ()
            row = state_index(claim, f"{inside}>", claim.on_code)
            printed[key][row, side] = claim.read_json(text, {})
    for key, states in sectors.items():
        pair = [printed[key], states.conj().T @ images]
        scale = size(images)
        if key:
            pair = [part.conj().T @ part for part in pair]
            scale **= 2
        require(size(pair[0] - pair[1]) <= TOLERANCE * scale, "the images are wrong", point)


def _check_kets(claim, text, amplitudes):
    """The printed sum of kets, with 1 for one ket and 0 for the rest, is that amplitude."""
    text = re.sub(r"(?<=[\w)]) \|", "*|", text.partition(" + …")[0])
    for label in _KET.findall(text):
        picked = _KET.sub(lambda ket, label=label: str(int(ket[0] == label)), text)
        is_same = are_close(claim.read(picked, {}), claim.read_json(amplitudes[label], {}))
        require(is_same, f"the text and the JSON differ on {label}")
