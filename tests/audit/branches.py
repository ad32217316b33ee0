"""Each branch of a verdict, held against dense matrices: proof, probability and correction."""

import re

from tests.audit.arithmetic import TOLERANCE, are_close
from tests.audit.claim import require

_BRANCH_LINE = re.compile(
    r"[^:]*: (proved|refuted|undecided|cannot occur)"
    r"(?:, probability ([^,:]+?)(?: \(an equal share: ([\w, ]+) not measured here\))?)?"
    r"(?:, scalar ([^,]+))?(?:, mended by (.+))?"
)


def check_proof(claim, scalar, branches):
    def has_scalar(point):
        left, right = claim.sides(point)
        value = claim.read_json(scalar, point)
        return value and are_close(left, value * right)

    claim.must_hold(claim.holds, "proved, but it is false", branches)
    if scalar is not None:
        claim.must_hold(has_scalar, f"the scalar is not {scalar}", branches)


def check_branches(claim, fields, printed, decide):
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
            check_proof(claim, branch["scalar"], here)
        if branch["verdict"] == "refuted":
            _check_failure(claim, line, here)
        _check_branch_line(claim, branch, str(line))
    _check_probabilities(claim, fields)
    _check_corrections(claim, branches, decide)


def _check_failure(claim, line, here):
    """Only one branch has a counterexample. Under ~ another may fail at values not drawn here."""
    if claim.relation == "==" or not claim.program.symbols:
        claim.sometimes(lambda point: not claim.holds(point), f"{line}: it holds", here)


def _check_branch_line(claim, branch, line):
    match = _BRANCH_LINE.fullmatch(line)
    require(match, f"a line that the audit does not know: {line}")
    verdict, probability, unmeasured, scalar, correction = match.groups()
    _check_unmeasured(claim, branch["outcomes"], unmeasured.split(", ") if unmeasured else [])
    _check_unmeasured(claim, branch["outcomes"], branch["unmeasured"])
    require(verdict == (branch["verdict"] or "cannot occur"), f"{line}: the JSON differs")
    require(correction == branch["correction"], f"{line}: the JSON differs")
    for text, twin in ((probability, branch["probability"]), (scalar, branch["scalar"])):

        def is_same(point, text=text, twin=twin):
            return are_close(claim.read(text, point), claim.read_json(twin, point))

        if text:
            claim.always(is_same, f"{line}: the JSON differs", [{}], points=claim.generic)


def _check_unmeasured(claim, outcomes, names):
    for name in names:
        flipped = outcomes | {name: -outcomes[name]}

        def is_free(point, flipped=flipped):
            return flipped in claim.alike(point)

        claim.always(is_free, f"{name} is measured", [outcomes], points=claim.generic[:1])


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
