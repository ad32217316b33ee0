"""The fields of a verdict, held against dense matrices: as JSON, and as they are printed."""

import json
import re

import numpy as np

from tests.audit.arithmetic import TOLERANCE, are_close, ratio, size
from tests.audit.claim import require
from tests.audit.descriptions import state_index
from tests.audit.diagnosis import Diagnosis

_BRANCH_LINE = re.compile(
    r"[^:]*: (proved|refuted|undecided|cannot occur)"
    r"(?:, probability ([^,]+))?(?:, scalar ([^,]+))?(?:, mended by (.+))?"
)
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
        _check_proof(claim, fields["scalar"], claim.branches)
    if fields["verdict"] == "refuted":
        claim = _check_counterexample(claim, fields["counterexample"], verdict.counterexample)
    if verdict.branches or (claim.branches[0] and fields["verdict"] != "undecided"):
        _check_branches(claim, fields, verdict.branches)
        _check_probabilities(claim, fields)
        _check_corrections(claim, fields["branches"], decide)
    Diagnosis(claim, verdict, decide).check()


def _check_proof(claim, scalar, branches):
    def has_scalar(point):
        left, right = claim.sides(point)
        value = claim.read_json(scalar, point)
        return value and are_close(left, value * right)

    claim.must_hold(claim.holds, "proved, but it is false", branches)
    if scalar is not None:
        claim.must_hold(has_scalar, f"the scalar is not {scalar}", branches)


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
    is_plain = not claim.branches[0] and not claim.can_occur

    def differs(point):
        require(is_plain or claim.fate(point) != "closed", "refuted on a closed branch", point)
        left, right = (side[:, columns] for side in claim.sides(point))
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


def _check_branches(claim, fields, printed):
    branches = fields["branches"]
    listed = [branch["outcomes"] for branch in branches]
    is_whole = len(listed) == len(claim.branches) and all(b in listed for b in claim.branches)
    require(is_whole, "not all branches are listed")
    verdicts = [branch["verdict"] for branch in branches]
    worst = next((v for v in ("refuted", "undecided") if v in verdicts), fields["verdict"])
    require(worst == fields["verdict"], "the verdict is not that of the worst branch")
    for branch, line in zip(branches, printed, strict=True):
        here = [branch["outcomes"]]
        if not branch["possible"]:
            claim.always(lambda p: claim.fate(p) != "open", "it can occur", here)
        elif branch["verdict"] != "undecided" and claim.can_occur:
            claim.sometimes(lambda p: claim.fate(p) != "closed", f"{line}: it cannot occur", here)
        if branch["verdict"] == "proved":
            _check_proof(claim, branch["scalar"], here)
        if branch["verdict"] == "refuted":
            _check_failure(claim, line, here)
        _check_branch_line(claim, branch, str(line))


def _check_failure(claim, line, here):
    """Only one branch has a counterexample. Under ~ another may fail at values not drawn here."""
    if claim.relation == "==" or not claim.program.symbols:
        claim.sometimes(lambda point: not claim.holds(point), f"{line}: it holds", here)


def _check_branch_line(claim, branch, line):
    match = _BRANCH_LINE.fullmatch(line)
    require(match, f"a line that the audit does not know: {line}")
    verdict, probability, scalar, correction = match.groups()
    require(verdict == (branch["verdict"] or "cannot occur"), f"{line}: the JSON differs")
    require(correction == branch["correction"], f"{line}: the JSON differs")
    for text, twin in ((probability, branch["probability"]), (scalar, branch["scalar"])):

        def is_same(point, text=text, twin=twin):
            return are_close(claim.read(text, point), claim.read_json(twin, point))

        if text:
            claim.always(is_same, f"{line}: the JSON differs", [{}], points=claim.generic)


def _check_probabilities(claim, fields):
    """At general values: at special ones a step may vanish, and has no norm to divide by."""
    given = [branch for branch in fields["branches"] if branch["probability"] is not None]
    is_conditional = any(line.startswith("probabilities are") for line in fields["diagnosis"])
    if not given:
        require(not is_conditional, "there are no probabilities to be conditional")
        return
    require(getattr(claim, claim.measuring_side).measures, "nothing is measured")

    def total_is_one(values):
        whole = sum(claim.weight(values | branch) for branch in claim.branches)
        require(whole, "no branch has any weight", values)
        for branch in given:
            wanted = claim.weight(values | branch["outcomes"]) / whole
            error = abs(claim.read_json(branch["probability"], values) - wanted)
            require(error < TOLERANCE, f"{branch['outcomes']} has probability {wanted:.6g}", values)
        return are_close(whole, 1)

    if totals := [is_one for _, is_one in claim.survey(total_is_one, [{}], points=claim.generic)]:
        claim.counts["probabilities"] += 1
        require(all(totals) != is_conditional, f"the weights add up to 1: {all(totals)}")


def _check_corrections(claim, branches, decide):
    """All are put into one feedback, which must mend each of their branches."""
    mended = [branch for branch in branches if branch["correction"]]
    if not mended:
        return
    claim.counts["corrections"] += len(mended)
    side = claim.measuring_side
    texts = {"left": claim.program.left_text, "right": claim.program.right_text}
    texts[side] = f"({texts[side]}) then {_feedback(branches, list(claim.branches[0]))}"
    changed = claim.changed(**{side: claim.program.parse(texts[side])})
    here = [branch["outcomes"] for branch in mended]
    changed.must_hold(changed.holds, "the correction does not mend it", here)
    verdict = decide(texts["left"], texts["right"])
    proved = [dict(branch.outcomes) for branch in verdict.branches if branch.verdict == "proved"]
    require(all(branch in proved for branch in here), f"with the corrections it is {verdict}")


def _feedback(branches, names):
    if not names:
        return branches[0]["correction"] or "1"
    halves = ([b for b in branches if b["outcomes"][names[0]] == sign] for sign in (1, -1))
    return "when({}, {}, {})".format(names[0], *(_feedback(half, names[1:]) for half in halves))
