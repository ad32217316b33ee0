"""`reproduce_paper`: reads a manifest, gathers the evidence that it cites, and weighs it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from fockcheck.language.program import load_program
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.paper.evidence import Evidence, Proof, Reading
from fockcheck.paper.experiments import METHODS
from fockcheck.paper.findings import Calculation, Finding, Reproduction
from fockcheck.paper.manifest import Citation, Experiment, Statement, load_manifest
from fockcheck.paper.observations import Setup
from fockcheck.verify.checks import decide_claim
from fockcheck.verify.verdict import Report, Verdict
from meanfield import parse_device
from meanfield.support.checks import check_choice
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath, read_text

MANIFEST = Path("paper", "statements.toml")

_TABLE = re.compile(r"\s*\[+(\w+)\]")
_OUR_CHOICE = re.compile(r"\s*([^#]+?)\s*#\s*our choice")


def reproduce_paper(
    folder: FilePath,
    *,
    only: str | Sequence[str] = (),
    progress: Callable[[float], None] | None = None,
) -> Reproduction:
    """Judge the statements in `folder`/paper/statements.toml, or `only` those with these ids.

    The `.pulse` files lie in `folder`, and the device files beside the manifest. `progress` is
    called with the fraction done.
    """
    folder = Path(folder)
    path = folder / MANIFEST
    if not path.is_file():
        remedy = "Name the folder proofs of a checkout of fockcheck."
        raise InputError(f"there is no {MANIFEST} in this folder", remedy, Location(str(folder)))
    manifest = load_manifest(path)
    ids = [statement.id for statement in manifest.statements]
    wanted = [check_choice("only", id, ids) for id in ([only] if isinstance(only, str) else only)]
    statements = [s for s in manifest.statements if s.id in wanted or not wanted]

    cited = {statement.program for statement in statements if statement.program}
    others = set() if wanted else {file.name for file in folder.glob("*.pulse")}
    programs = sorted(cited | others)
    names = dict.fromkeys(statement.experiment for statement in statements)
    experiments = [manifest.experiments[name] for name in names if name]
    shares = _share_progress(progress, [1] * len(programs) + [e.effort for e in experiments])

    # Every file is read, and every cited claim found, before the long calculations start.
    files = {e.name: _read_devices(e, path.parent) for e in experiments}
    verdicts = {}
    for program in programs:
        citing = [statement for statement in statements if statement.program == program]
        verdicts[program] = _prove(folder / program, citing, path, cited_only=bool(wanted))
        next(shares)(1.0)
    calculations = {}
    for experiment, share in zip(experiments, shares, strict=True):
        with _blame(f"experiment {experiment.name!r}", path):
            calculations[experiment.name] = _calculate(experiment, files, path, share)
        share(1.0)
    findings = []
    for statement in statements:
        with _blame(f"statement {statement.id!r}", path):
            findings.append(_gather(statement, verdicts, calculations))
    return Reproduction(
        title=manifest.title,
        source=manifest.source,
        criteria=manifest.criteria,
        findings=tuple(findings),
        calculations=calculations,
        proofs=Report(tuple(itertools.chain(*verdicts.values()))),
        is_selection=bool(wanted),
    )


def _share_progress(
    progress: Callable[[float], None] | None, efforts: Sequence[int]
) -> Iterator[Callable[[float], None]]:
    """For each task, a function that takes the fraction of that task that is done."""
    for before, effort in zip(itertools.accumulate(efforts, initial=0), efforts, strict=False):

        def report(fraction: float, before: int = before, effort: int = effort) -> None:
            if progress:
                progress((before + fraction * effort) / sum(efforts))

        yield report


@contextmanager
def _blame(entry: str, manifest: Path) -> Iterator[None]:
    """Trace an error that has no place to this entry of the manifest."""
    try:
        yield
    except InputError as error:
        if error.location is not None:
            raise
        raise InputError(f"{entry}: {error.cause}", error.remedy, Location(str(manifest))) from None


def _read_devices(experiment: Experiment, folder: Path) -> dict[str, str]:
    paths = [str(folder / name) for name in experiment.devices.values()]
    texts = {path: read_text(path) for path in paths}
    for path, text in texts.items():
        parse_device(text, source=path)
    return texts


def _prove(
    file: Path, statements: Sequence[Statement], manifest: Path, *, cited_only: bool
) -> list[Verdict]:
    program = load_program(file)
    names, cited = [claim.name for claim in program.claims], set()
    for statement in statements:
        for test in itertools.chain(*statement.evidence.values()):
            if isinstance(test, Citation):
                with _blame(f"statement {statement.id!r}", manifest):
                    _check_citation(test.claim, names, file)
                cited.add(test.claim)
    claims = [claim for claim in program.claims if claim.name in cited or not cited_only]
    return [decide_claim(claim, program.encoding, DEFAULT_MAX_STEPS) for claim in claims]


def _check_citation(name: str, names: Sequence[str], file: Path) -> None:
    if (count := names.count(name)) != 1:
        cause = f"{file} must have one claim named {name!r}, and has {count}"
        raise InputError(cause, "Make the names in the two files agree.")


def _calculate(
    experiment: Experiment,
    files: Mapping[str, Mapping[str, str]],
    manifest: Path,
    progress: Callable[[float], None],
) -> Calculation:
    texts = files[experiment.name]
    paths = {role: str(manifest.parent / name) for role, name in experiment.devices.items()}
    devices = {role: parse_device(texts[path], source=path) for role, path in paths.items()}
    setup = Setup(devices, {**experiment.printed, **experiment.chosen}, progress)
    choices = {path: tuple(_list_choices(text)) for path, text in texts.items()}
    choices[str(manifest)] = tuple(f"{key} = {value}" for key, value in experiment.chosen.items())
    choices = {path: lines for path, lines in choices.items() if lines}
    return Calculation(experiment, texts, choices, METHODS[experiment.name](setup))


def _list_choices(text: str) -> Iterator[str]:
    """The lines of a device file whose comment starts with "our choice", with their tables."""
    table = ""
    for line in text.split("\n"):
        if header := _TABLE.match(line):
            table = f"{header[1]}."
        elif choice := _OUR_CHOICE.match(line):
            yield table + choice[1]


def _gather(
    statement: Statement,
    verdicts: Mapping[str, Sequence[Verdict]],
    calculations: Mapping[str, Calculation],
) -> Finding:
    claims = {claim.name: claim for claim in verdicts.get(statement.program or "", ())}
    calculation = calculations.get(statement.experiment or "")
    measured = calculation.observations.measurements if calculation else {}
    evidence: dict[str, tuple[Evidence, ...]] = {
        role: tuple(
            Proof(claims[test.claim], test.wanted)
            if isinstance(test, Citation)
            else Reading(measured[check_choice("measure", test.measure, measured)], test)
            for test in tests
        )
        for role, tests in statement.evidence.items()
    }
    return Finding(statement, **evidence)
