"""Dynamics in which the mean field follows the state. With no imposed gap it conserves atoms."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import scipy.integrate
import scipy.sparse

from meanfield.device import Device, Segment
from meanfield.dynamics.frames import Frames
from meanfield.dynamics.full import build_basis, measure_all
from meanfield.dynamics.observables import Curves, EdgeState
from meanfield.statics.edge import Solution
from meanfield.statics.gap import arrange_by_wire
from meanfield.statics.interaction import Correlations, build_interacting
from meanfield.statics.pfaffians import NEGLIGIBLE_ENERGY
from meanfield.statics.quadratic import turn_phase
from meanfield.support.arrays import EPSILON, Reals
from meanfield.support.errors import InputError

_TIGHTENING = 10.0
_TIGHTEST = 128 * EPSILON  # SciPy's integrators accept no less.


def follow_self_consistently(
    device: Device,
    solution: Solution,
    times: Reals,
    tolerance: float,
    progress: Callable[[float], None] | None,
) -> tuple[Curves, float]:
    """Run with ever tighter steps until two runs agree. Their difference is the stated error."""
    frames = Frames(device, solution.hamiltonian)
    # A first guess at how much the error of a step grows over the run.
    growth = 100 + solution.hamiltonian.bound_energy() * device.duration
    step_errors = [max(tolerance / growth, _TIGHTENING * _TIGHTEST)]

    def report(time: float) -> None:
        if progress:  # Two runs are the rule; further ones share the last twentieth.
            runs = (len(step_errors) - 1, len(step_errors))
            begin, end = (1 - 0.5 * 0.1 ** (run - 1) if run else 0.0 for run in runs)
            progress(begin + (end - begin) * time / device.duration)

    previous = follow_once(device, solution, times, step_errors[0], report)
    while True:
        step_errors.append(max(min(step_errors[-1] / _TIGHTENING, tolerance / growth), _TIGHTEST))
        curves = follow_once(device, solution, times, step_errors[-1], report)
        error = _compare(curves, previous)
        if error <= tolerance or step_errors[-1] == _TIGHTEST:
            return curves, max(error, frames.rounding)
        growth, previous = 3 * error / step_errors[-2], curves


def follow_once(
    device: Device,
    solution: Solution,
    times: Reals,
    step_error: float,
    report: Callable[[float], None],
) -> Curves:
    """One run, in which each step errs by `step_error`. `report` hears the time reached."""
    basis, start = build_basis(solution), EdgeState.prepare(device)
    run = _Run(device, solution, start, step_error, report)
    return measure_all(
        map(run.turn_with_gap, run.frames.sweep(basis, times, run.follow)), basis, start
    )


def _compare(curves: Curves, previous: Curves) -> float:
    return max(
        float(np.max(abs(new - old) / np.maximum(1, abs(new))))
        for new, old in zip(curves, previous, strict=True)
        if new is not None and old is not None
    )


class _Run:
    """dX/dt = A(t, X)·X for X = O(t)·basis, by the Dormand-Prince method of order 8."""

    def __init__(
        self,
        device: Device,
        solution: Solution,
        start: EdgeState,
        step_error: float,
        report: Callable[[float], None],
    ) -> None:
        self.device, self.start, self.step_error, self.report = device, start, step_error, report
        self.frames = Frames(device, solution.hamiltonian)
        self.model = build_interacting(device)
        self.first_gap, self.phases = solution.edge.delta, np.zeros(device.wire.count)
        scale = NEGLIGIBLE_ENERGY * solution.hamiltonian.bound_energy()
        self.is_turning = device.wire.is_self_consistent and np.any(abs(self.first_gap) > scale)

    def follow(self, segment: Segment, vectors: Reals, stops: Reals) -> Iterator[Reals]:
        solver = scipy.integrate.DOP853(
            self._build_equation(segment),
            segment.start,
            vectors.ravel(),
            segment.stop,
            max_step=np.inf if segment.is_flat else (segment.stop - segment.start) / 4,
            rtol=self.step_error,
            atol=self.step_error,
        )
        between = None
        for stop in stops:
            while solver.t < stop:
                self._track_phases(solver.y.reshape(vectors.shape))
                if failure := solver.step():
                    cause = f"the integrator failed at t = {solver.t:g}: {failure}"
                    raise InputError(cause, "Raise the tolerance.", self.device.location)
                between = None
                self.report(solver.t)
            if solver.t == stop:
                yield solver.y.reshape(vectors.shape)
            else:
                between = between or solver.dense_output()
                yield between(stop).reshape(vectors.shape)

    def turn_with_gap(self, state: Reals) -> Reals:
        """Undo on each wire's atoms half the angle through which its gap has turned."""
        if not self.is_turning:
            return state
        self._track_phases(state)
        angles = np.repeat(-self.phases / 2, self.device.wire.sites)
        return turn_phase(state, np.pad(angles, (0, len(angles))))

    def _track_phases(self, state: Reals) -> None:
        """Keep the angles continuous: a full turn of the gap changes the sign of g."""
        if self.is_turning:
            gap = arrange_by_wire(self.model.decouple(self._correlate(state)).delta, self.device)
            turned = np.sum(gap * self.first_gap.conj(), axis=1)
            self.phases = self.phases + np.angle(turned * np.exp(-1j * self.phases))

    def _correlate(self, state: Reals) -> Correlations:
        sites, (first, second) = self.model.bare.sites, self.model.bare.bonds.T
        rows = state[: 2 * sites].reshape(sites, 2, -1)
        weighted = self.start.apply_covariance(state[: 2 * sites]).reshape(rows.shape)
        (xx, xy), (yx, yy) = (weighted[first] @ rows[second].transpose(0, 2, 1)).transpose(1, 2, 0)
        return Correlations(
            density=(1 + np.einsum("jm,jm->j", weighted[:, 0], rows[:, 1])) / 2,
            hopping=(xy - yx - 1j * (xx + yy)) / 4,
            pairing=(-xy - yx - 1j * (xx - yy)) / 4,
        )

    def _build_equation(self, segment: Segment) -> Callable[[float, Reals], Reals]:
        """One sparse matrix of fixed pattern, whose entries are rewritten at each call."""
        bare, size = self.model.bare, 4 * self.model.bare.sites
        probe = self.frames.build_static(segment.omega).build_matrix()[size // 2 :].tocoo()
        drive = self.frames.build_drive(segment).build_matrix().tocoo()
        upper, lower = bare.list_places()
        rows = np.concatenate([upper, lower, probe.row + size // 2, drive.row])
        columns = np.concatenate([lower, upper, probe.col, drive.col])
        order = np.argsort(rows, kind="stable")
        pointers = np.searchsorted(rows[order], np.arange(size + 1))
        matrix = scipy.sparse.csr_array(
            (np.zeros(len(rows)), columns[order], pointers), (size, size)
        )

        def differentiate(time: float, flat: Reals) -> Reals:
            state = flat.reshape(size, size)
            wires = self.model.decouple(self._correlate(state)).list_entries()
            entries = [wires, -wires, probe.data, segment.envelope(time) * drive.data]
            matrix.data = np.concatenate(entries)[order]
            return np.ravel(matrix @ state)

        return differentiate
