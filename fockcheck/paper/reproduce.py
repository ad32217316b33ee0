"""`reproduce_paper`: reads a manifest, gathers the evidence that it cites, and weighs it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from fockcheck.language.program import load_program
from fockcheck.limits import DEFAULT_MAX_STEPS
from fockcheck.paper.evidence import Evidence, Proof, Reading
from fockcheck.paper.experiments import METHODS
from fockcheck.paper.findings import Calculation, Finding, Reproduction
from fockcheck.paper.manifest import load_manifest
from fockcheck.paper.setup import Setup
from fockcheck.paper.statements import Citation, Criterion, Experiment, Statement
from fockcheck.verify.programs import decide_claim
from fockcheck.verify.verdict import Report, Verdict
from meanfield import Device, parse_device
from meanfield.support.checks import check_choice
from meanfield.support.errors import InputError, Location
from meanfield.support.files import FilePath, read_text

MANIFEST = Path("paper", "statements.toml")

_PROGRAM_EFFORT = 1  # A .pulse file's share of the progress bar, beside an experiment's `effort`.
_TABLE = re.compile(r"\s*\[+(\w+)\]")
_OUR_CHOICE = re.compile(r"\s*([^#]+?)\s*#\s*our choice")


class _DeviceFile(NamedTuple):
    path: str
    text: str
    device: Device


class _Progress:
    """The fraction done of tasks that run one after another, each weighted by its effort."""

    def __init__(self, report: Callable[[float], None] | None, total_effort: int) -> None:
        self._report = report
        self._total_effort = total_effort
        self._finished_effort = 0

    @contextmanager
    def run_task(self, effort: int) -> Iterator[Callable[[float], None]]:
        """Yield a function that takes the fraction of this task that is done."""

        def report_fraction(fraction: float) -> None:
            if self._report:
                self._report((self._finished_effort + fraction * effort) / self._total_effort)

        yield report_fraction
        report_fraction(1.0)
        self._finished_effort += effort


def reproduce_paper(
    folder: FilePath,
    *,
    only: str | Sequence[str] = (),
    progress: Callable[[float], None] | None = None,
) -> Reproduction:
    """Judge a paper's statements by exact proofs and by recomputing its figures.

    Args:
        folder: The folder of the .pulse files, such as `proofs` in a checkout. The manifest is its
            paper/statements.toml, and the device files lie beside that.
        only: The id of the one statement to judge, or several ids. By default all are judged, and
            every claim of every .pulse file in the folder is decided too.
        progress: Called with the fraction done.

    Returns:
        The verdict on each statement, with its evidence. A mistake in the paper is no error.

    Raises:
        InputError: The manifest, or a file or claim that it cites, is missing or faulty; an
            experiment cannot use its inputs; or an id is unknown.
    """
    folder = Path(folder)
    path = folder / MANIFEST
    if not path.is_file():
        remedy = "Name the folder proofs of a checkout of fockcheck."
        raise InputError(f"there is no {MANIFEST} in this folder", remedy, Location(str(folder)))
    manifest = load_manifest(path)
    wanted = [only] if isinstance(only, str) else list(only)
    is_selection = bool(wanted)
    statements = _select(manifest.statements, wanted)

    programs = {statement.program for statement in statements if statement.program}
    if not is_selection:
        programs |= {file.name for file in folder.glob("*.pulse")}
    names = dict.fromkeys(statement.experiment for statement in statements)
    experiments = [manifest.experiments[name] for name in names if name]
    total_effort = _PROGRAM_EFFORT * len(programs) + sum(each.effort for each in experiments)
    tasks = _Progress(progress, total_effort)

    # Every file is read, and every cited claim found, before the long calculations start.
    files = {each.name: _read_devices(each, path.parent) for each in experiments}
    verdicts = {}
    for program in sorted(programs):
        citing = [statement for statement in statements if statement.program == program]
        with tasks.run_task(_PROGRAM_EFFORT):
            verdicts[program] = _prove(folder / program, citing, path, cited_only=is_selection)
    calculations = {}
    for experiment in experiments:
        name = experiment.name
        with tasks.run_task(experiment.effort) as report, _blame(f"experiment {name!r}", path):
            calculations[name] = _calculate(experiment, files[name], path, report)
    findings = []
    for statement in statements:
        with _blame(f"statement {statement.id!r}", path):
            findings.append(_gather_evidence(statement, verdicts, calculations))
    return Reproduction(
        title=manifest.title,
        source=manifest.source,
        criteria=manifest.criteria,
        findings=tuple(findings),
        calculations=calculations,
        proofs=Report(tuple(itertools.chain(*verdicts.values()))),
        is_selection=is_selection,
    )


def _select(statements: Sequence[Statement], wanted: Sequence[str]) -> list[Statement]:
    """The statements with these ids, in the manifest's order. No id at all selects every one."""
    known = [statement.id for statement in statements]
    for id in wanted:
        check_choice("only", id, known)
    return [statement for statement in statements if not wanted or statement.id in wanted]


@contextmanager
def _blame(entry: str, manifest: Path) -> Iterator[None]:
    """Trace an error that has no place to this entry of the manifest."""
    try:
        yield
    except InputError as error:
        if error.location is not None:
            raise
        raise InputError(f"{entry}: {error.cause}", error.remedy, Location(str(manifest))) from None


def _read_devices(experiment: Experiment, folder: Path) -> dict[str, _DeviceFile]:
    """The device files of an experiment, by their roles."""
    files = {}
    for role, name in experiment.devices.items():
        path = str(folder / name)
        text = read_text(path)
        files[role] = _DeviceFile(path=path, text=text, device=parse_device(text, source=path))
    return files


def _prove(
    file: Path, statements: Sequence[Statement], manifest: Path, *, cited_only: bool
) -> list[Verdict]:
    program = load_program(file)
    names = [claim.name for claim in program.claims]
    cited = set()
    for statement in statements:
        for test in statement.list_tests():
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
    files: Mapping[str, _DeviceFile],
    manifest: Path,
    progress: Callable[[float], None],
) -> Calculation:
    setup = Setup(
        devices={role: file.device for role, file in files.items()},
        inputs={**experiment.printed, **experiment.chosen},
        progress=progress,
    )
    choices = {file.path: tuple(_list_choices(file.text)) for file in files.values()}
    choices[str(manifest)] = tuple(f"{key} = {value}" for key, value in experiment.chosen.items())
    return Calculation(
        experiment=experiment,
        files={file.path: file.text for file in files.values()},
        choices={path: lines for path, lines in choices.items() if lines},
        observations=METHODS[experiment.name](setup),
    )


def _list_choices(text: str) -> Iterator[str]:
    """The lines of a device file whose comment starts with "our choice", with their tables."""
    table = ""
    for line in text.split("\n"):
        if header := _TABLE.match(line):
            table = f"{header[1]}."
        elif choice := _OUR_CHOICE.match(line):
            yield table + choice[1]


def _gather_evidence(
    statement: Statement,
    verdicts: Mapping[str, Sequence[Verdict]],
    calculations: Mapping[str, Calculation],
) -> Finding:
    claims = {claim.name: claim for claim in verdicts.get(statement.program or "", ())}
    calculation = calculations.get(statement.experiment or "")
    measured = calculation.observations.measurements if calculation else {}

    def look_up(test: Citation | Criterion) -> Evidence:
        if isinstance(test, Citation):
            return Proof(claim=claims[test.claim], wanted=test.wanted)
        check_choice("measure", test.measure, measured)
        return Reading(measurement=measured[test.measure], criterion=test)

    evidence = {role: tuple(map(look_up, tests)) for role, tests in statement.evidence.items()}
    return Finding(statement, **evidence)
