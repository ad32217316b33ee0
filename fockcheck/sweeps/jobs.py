"""The five jobs: each calls one public function, and turns its result into rows.

The names of the columns are part of the store's format. Add to them; rename none.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import meanfield
from fockcheck.sweeps.point import Row
from meanfield.device import Device
from meanfield.device.parts import THEORIES
from meanfield.support.errors import InputError


class Measurement(NamedTuple):
    """`rows` hold the job's labels and then its columns, in order."""

    status: str
    rows: list[tuple[Any, ...]]
    notes: Iterable[str]


class Job(NamedTuple):
    """`labels` tell a point's rows apart, `columns` hold its numbers, and `drawn` get plotted."""

    measure: Callable[..., Measurement]
    labels: tuple[str, ...]
    columns: tuple[str, ...]
    drawn: tuple[str, ...]

    def name_cells(self, cells: tuple[Any, ...]) -> Row:
        """A row in plain types. An infinity, such as the bulk gap of one site, is left empty."""
        plain = (cell.item() if hasattr(cell, "item") else cell for cell in cells)
        named = zip(self.labels + self.columns, plain, strict=True)
        return {name: None if cell in (math.inf, -math.inf) else cell for name, cell in named}


def _judge(converged: bool) -> str:
    return "ok" if converged else "unconverged"


def _measure_modes(device: Device, *, edge_only: bool) -> Measurement:
    if edge_only:
        edge = meanfield.find_edge_modes(device, strict=False)
        totals: tuple[float | None, ...] = (None, None, edge.residual)
    else:
        modes = meanfield.find_modes(device)
        edge, totals = modes.edge, (modes.even_energy, modes.odd_energy, modes.residual)
    deltas = [abs(bonds).mean() if bonds.size else None for bonds in edge.delta]
    wires = zip(edge.invariant, edge.splitting, edge.bulk_gap, edge.overlap, deltas, strict=True)
    rows = [(wire, *cells, *totals) for wire, cells in enumerate(wires, start=1)]
    notes = [*edge.notes, *["bulk_gap is only a bound from above."] * edge.is_gap_estimated]
    return Measurement(_judge(edge.mean_field is None or edge.mean_field.converged), rows, notes)


def _measure_levels(device: Device, **options: Any) -> Measurement:
    from fockcheck.exact import find_levels

    levels, rows = find_levels(device, **options), []
    for index in range(max(len(levels.even), len(levels.odd))):
        even, odd = (e[index] if index < len(e) else None for e in (levels.even, levels.odd))
        splitting = None if even is None or odd is None else odd - even
        rows.append((index + 1, even, odd, splitting, levels.error))
    return Measurement(_judge(levels.converged), rows, ())


def _measure_compare(device: Device, **options: Any) -> Measurement:
    from fockcheck import compare_engines

    comparison, rows = compare_engines(device, **options), []
    for row in comparison.rows:
        for theory in THEORIES:
            # With V = 0 the theories are one. Naming both keeps their curves whole across V = 0.
            entry = row["theories"].get(theory) or row["theories"]["meanfield"]
            cells = (entry["value"], entry["largest_difference"], entry["parts"], row["error"])
            rows.append((row["quantity"], theory, row["exact"], *cells))
    notes = comparison.notes + ([] if comparison.is_sound else comparison.findings)
    return Measurement(_judge(comparison.is_sound), rows, notes)


def _measure_evolve(
    device: Device, *, engine: str, edge_only: bool | None, **options: Any
) -> Measurement:
    if engine == "exact":
        from fockcheck import exact

        run = exact.evolve(device, times=2, **options)
    else:
        run = meanfield.evolve(device, times=2, edge_only=edge_only, **options)
    curves = run.to_dict()

    def take_last(name: str, wire: int) -> Any:
        if (curve := curves.get(name)) is None:
            return None
        return curve[wire][-1] if isinstance(curve[0], list) else curve[-1]

    rows = [
        (wire + 1, *(take_last(name, wire) for name in _CURVES), run.error)
        for wire in range(device.wire.count)
    ]
    return Measurement(_judge(run.converged), rows, run.notes)


def _measure_simulate(device: Device, *, program: str, **options: Any) -> Measurement:
    from fockcheck.language.program import parse_program
    from fockcheck.simulation.simulate import simulate

    simulation = simulate(parse_program(program), device, **options)
    skipped = [f'"{name}" is skipped: {reason}.' for name, reason in simulation.skipped]
    if not simulation.claims:
        raise InputError("no claim can be simulated", " ".join(skipped))
    rows = [
        (c.name, c.fidelity, 1 - c.fidelity, c.leakage, c.duration, c.is_met, c.error)
        for c in simulation.claims
    ]
    limits = [f'"{c.name}" is limited by: {c.limit}.' for c in simulation.claims if c.limit]
    notes = [*limits, *skipped, *simulation.notes]
    return Measurement("ok" if simulation.is_met else "missed", rows, notes)


_CURVES = (
    "fidelity",
    "occupation",
    "coherence_re",
    "coherence_im",
    "qubit_coherence_re",
    "qubit_coherence_im",
    "probe_atoms",
    "bulk_excitations",
    "wire_atoms",
)
_EDGE = ("invariant", "splitting", "bulk_gap", "overlap", "mean_delta")

JOBS = {
    "modes": Job(
        _measure_modes,
        labels=("wire",),
        columns=(*_EDGE, "even_energy", "odd_energy", "error"),
        drawn=("invariant", "log:splitting", "bulk_gap"),
    ),
    "levels": Job(
        _measure_levels,
        labels=("level",),
        columns=("even", "odd", "splitting", "error"),
        drawn=("even", "odd", "splitting"),
    ),
    "compare": Job(
        _measure_compare,
        labels=("quantity", "theory"),
        columns=("exact", "meanfield", "largest_difference", "parts", "error"),
        drawn=("largest_difference",),
    ),
    "evolve": Job(
        _measure_evolve,
        labels=("wire",),
        columns=(*_CURVES, "error"),
        drawn=("fidelity", "occupation", "probe_atoms"),
    ),
    "simulate": Job(
        _measure_simulate,
        labels=("claim",),
        columns=("fidelity", "infidelity", "leakage", "duration", "met", "error"),
        drawn=("log:infidelity", "duration"),
    ),
}
