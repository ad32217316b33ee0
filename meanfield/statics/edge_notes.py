"""Says why a wire holds no good qubit: in the notes of a result, or in a refusal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from meanfield.device import Device
from meanfield.statics.edge_result import EdgeModes
from meanfield.statics.hartree_fock_check import check_against_hfb
from meanfield.statics.phase import STRONG_OVERLAP, find_phase
from meanfield.statics.quadratic import NEGLIGIBLE_ENERGY, Quadratic
from meanfield.support.arrays import EPSILON
from meanfield.support.errors import InputError

# The ends also "overlap strongly" beyond this splitting, in units of the gap. It is a convention.
_STRONG_SPLITTING = 0.1

_QUBIT_REMEDY = (
    "An edge qubit needs |mu| < 2|J|, a gap, and a wire much longer than its edge modes."
)
_PHASES_WITHOUT_QUBIT = {"trivial": "is in the trivial phase", "gapless": "is gapless"}
_NO_CHAIN = "has a bond beyond nearest neighbours"


def add_notes(edge: EdgeModes, wires: list[Quadratic], device: Device) -> EdgeModes:
    """The same edge modes, with every doubt about them in their `notes`."""
    notes = list(edge.notes)
    notes += [_explain_undecided(wires[number - 1], number) for number in edge.undecided_wires]
    notes += [f"{problem}; its lowest mode stands in for g." for problem in _list_problems(edge)]
    if edge.mean_field:
        notes += edge.mean_field.notes
        notes += check_against_hfb(device, edge.phase)
    return replace(edge, notes=tuple(notes))


def require_qubits(edge: EdgeModes, device: Device) -> None:
    """Refuse the first wire that holds no good qubit."""
    problem = next(_list_problems(edge), None)
    if problem is not None:
        doubts = [f"Note: {note}" for note in check_against_hfb(device, edge.phase)]
        raise InputError(problem, "\n".join([_QUBIT_REMEDY, *doubts]), device.location)


def refuse_long_wire(
    wire: Quadratic, number: int, device: Device, *, most_sites: int
) -> InputError:
    """The error for a wire that is too long to diagonalize, and that iteration cannot solve."""
    if not wire.is_chain:
        cause = (
            f"wire {number} {_NO_CHAIN}, so its edge mode alone is found for at most "
            f"{most_sites} sites, got {wire.sites}"
        )
        return InputError(cause, "Use fewer sites, or ask for all the modes.", device.location)
    problem = "has no single mode well below the rest: no edge qubit"
    phase = find_phase(wire, lowest=None)
    if phase in _PHASES_WITHOUT_QUBIT:
        problem = f"{_PHASES_WITHOUT_QUBIT[phase]} and {problem}"
    return InputError(f"wire {number} {problem}", _QUBIT_REMEDY, device.location)


def _explain_undecided(wire: Quadratic, number: int) -> str:
    reason = "may be gapless: no gap shows at this length" if wire.is_chain else _NO_CHAIN
    return f"wire {number} {reason}, so its phase is undecided."


def _list_problems(edge: EdgeModes) -> Iterator[str]:
    rows = zip(edge.phase, edge.overlap, abs(edge.splitting), edge.bulk_gap, strict=True)
    for wire, (phase, overlap, splitting, gap) in enumerate(rows, start=1):
        if phase in _PHASES_WITHOUT_QUBIT:
            yield f"wire {wire} {_PHASES_WITHOUT_QUBIT[phase]}, and has no edge qubit"
        # The residual is at least EPSILON times the bound on the energies, and so sets the scale.
        elif gap * EPSILON <= NEGLIGIBLE_ENERGY * edge.residual:
            yield f"wire {wire} has more than one mode at zero energy, so its qubit is ambiguous"
        elif overlap > STRONG_OVERLAP or splitting > _STRONG_SPLITTING * gap:
            yield (
                f"the ends of wire {wire} overlap strongly (shared weight {overlap:.2f}, "
                f"splitting {splitting / gap:.2g} of the gap)"
            )
