"""Time-dependent mean-field theory: the fields that V induces follow the state.

X = O(t)·basis obeys dX/dt = A(t, X)·X, where A holds the mean field of the correlations that X
itself gives. With no imposed gap this conserves atoms. The equation is not linear, so no bound is
known in advance. It is solved by the Dormand-Prince method of order 8 with ever tighter steps,
until two runs agree. Their difference is the stated error.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np
import scipy.integrate
import scipy.sparse

from meanfield.device import Device, Segment
from meanfield.dynamics.frames import Frames
from meanfield.dynamics.full import build_basis, measure_all
from meanfield.dynamics.gauge import TurningGauge
from meanfield.dynamics.observables import Curves, EdgeState
from meanfield.statics.edge import Solution
from meanfield.statics.interaction import Correlations, build_interacting
from meanfield.statics.quadratic import Quadratic
from meanfield.support.arrays import EPSILON, Reals
from meanfield.support.errors import InputError

# Each run allows a step at least so many times less error than the run before.
_TIGHTENING = 10.0
_TIGHTEST = 128 * EPSILON  # SciPy's integrators accept no less than 100 ε.
# The error of a run over that of a step is first guessed as this plus energy × duration. Later it
# is measured, and enlarged by a margin. Both numbers are empirical.
_LEAST_GROWTH = 100
_GROWTH_MARGIN = 3
# An envelope that starts at 0 gives the integrator no warning, so its steps must be limited.
_FEWEST_STEPS_IN_A_CURVE = 4


def follow_self_consistently(
    device: Device,
    solution: Solution,
    times: Reals,
    tolerance: float,
    progress: Callable[[float], None] | None,
) -> tuple[Curves, float]:
    """The observables of the last run, and their error."""
    rounding = Frames(device, solution.hamiltonian).rounding

    def report(run: int, time: float) -> None:
        if progress:
            begin = _find_progress(run)
            progress(begin + (_find_progress(run + 1) - begin) * time / device.duration)

    growth = _LEAST_GROWTH + solution.hamiltonian.bound_energy() * device.duration
    step_error = max(tolerance / growth, _TIGHTENING * _TIGHTEST)
    previous = follow_once(device, solution, times, step_error, functools.partial(report, 0))
    run = 1
    while True:
        tighter = max(min(step_error / _TIGHTENING, tolerance / growth), _TIGHTEST)
        curves = follow_once(device, solution, times, tighter, functools.partial(report, run))
        error = _measure_difference(curves, previous)
        if error <= tolerance or tighter == _TIGHTEST:
            return curves, max(error, rounding)
        growth = _GROWTH_MARGIN * error / step_error
        step_error = tighter
        previous = curves
        run += 1


def follow_once(
    device: Device,
    solution: Solution,
    times: Reals,
    step_error: float,
    report: Callable[[float], None],
) -> Curves:
    """One run, in which each step errs by `step_error`. `report` is given the time reached."""
    basis = build_basis(solution)
    start = EdgeState.prepare(device)
    run = _Run(device, solution.hamiltonian, start, step_error, report)
    return measure_all(run.sweep(basis, times), basis, start)


def _find_progress(runs_done: int) -> float:
    """0, 0.5, 0.95, 0.995, …: two runs are the rule, and further ones share what is left."""
    return 1 - 0.5 * 0.1 ** (runs_done - 1) if runs_done else 0.0


def _measure_difference(curves: Curves, previous: Curves) -> float:
    """The largest difference, which is relative for counts above 1."""
    return max(
        float(np.max(abs(new - old) / np.maximum(1, abs(new))))
        for new, old in zip(curves, previous, strict=True)
        if new is not None and old is not None
    )


def _find_longest_step(segment: Segment) -> float:
    """A step that cannot pass over a feature of the envelope unseen."""
    if segment.shape.is_constant:
        return math.inf
    half_of_fastest_period = math.pi / segment.shape.rate
    return min((segment.stop - segment.start) / _FEWEST_STEPS_IN_A_CURVE, half_of_fastest_period)


class _Run:
    """One solution of dX/dt = A(t, X)·X, from the mean field `first` of the state `start`."""

    def __init__(
        self,
        device: Device,
        first: Quadratic,
        start: EdgeState,
        step_error: float,
        report: Callable[[float], None],
    ) -> None:
        self._location = device.location
        self._start = start
        self._step_error = step_error
        self._report = report
        self._frames = Frames(device, first)
        self._model = build_interacting(device)
        self._gauge = TurningGauge(device, first)

    def sweep(self, basis: Reals, times: Reals) -> Iterator[Reals]:
        """X at each of the rising times, in the gauge that turns with the gap."""
        for state in self._frames.sweep(basis, times, self._follow):
            self._track_gauge(state)
            yield self._gauge.undo(state) if self._gauge.is_turning else state

    def _follow(self, segment: Segment, state: Reals, stops: Reals) -> Iterator[Reals]:
        solver = scipy.integrate.DOP853(
            self._build_equation(segment),
            segment.start,
            state.ravel(),
            segment.stop,
            max_step=_find_longest_step(segment),
            rtol=self._step_error,
            atol=self._step_error,
        )
        interpolate = None  # Within the last step. It costs three more stages, so it is kept.
        for stop in stops:
            while solver.t < stop:
                self._track_gauge(solver.y.reshape(state.shape))
                if failure := solver.step():
                    cause = f"the integrator failed at t = {solver.t:g}: {failure}"
                    raise InputError(cause, "Raise the tolerance.", self._location)
                interpolate = None
                self._report(solver.t)
            if solver.t == stop:
                yield solver.y.reshape(state.shape)
            else:
                interpolate = interpolate or solver.dense_output()
                yield interpolate(stop).reshape(state.shape)

    def _track_gauge(self, state: Reals) -> None:
        if self._gauge.is_turning:
            self._gauge.track(self._find_mean_field(state).delta)

    def _find_mean_field(self, state: Reals) -> Quadratic:
        """The wires' Hamiltonian in the state X, from Γ = X Γ(0) Xᵀ on the sites and bonds.

        With a_j = (x_j − i y_j)/2, `xy` is Γ between x of a bond's first site and y of its second.
        """
        bare = self._model.bare
        wire_rows = state[: 2 * bare.sites]
        by_site = wire_rows.reshape(bare.sites, 2, -1)
        weighted = self._start.apply_covariance(wire_rows).reshape(by_site.shape)
        first, second = bare.bonds.T
        on_bonds = weighted[first] @ by_site[second].transpose(0, 2, 1)
        (xx, xy), (yx, yy) = on_bonds.transpose(1, 2, 0)
        correlations = Correlations(
            density=(1 + np.einsum("jm,jm->j", weighted[:, 0], by_site[:, 1])) / 2,
            hopping=(xy - yx - 1j * (xx + yy)) / 4,
            pairing=(-xy - yx - 1j * (xx - yy)) / 4,
        )
        return self._model.decouple(correlations)

    def _build_equation(self, segment: Segment) -> Callable[[float, Reals], Reals]:
        """A·X, by one sparse matrix of fixed pattern whose entries are rewritten at each call."""
        wire_rows = 2 * self._model.bare.sites
        size = 2 * wire_rows
        probe = self._frames.build_static(segment.omega).build_matrix()[wire_rows:].tocoo()
        drive = self._frames.build_drive(segment).build_matrix().tocoo()
        # The wires list one entry of each antisymmetric pair, and its partner is the transpose.
        listed_rows, listed_columns = self._model.bare.list_places()
        rows = np.concatenate([listed_rows, listed_columns, probe.row + wire_rows, drive.row])
        columns = np.concatenate([listed_columns, listed_rows, probe.col, drive.col])
        by_row = np.argsort(rows, kind="stable")
        row_starts = np.searchsorted(rows[by_row], np.arange(size + 1))
        matrix = scipy.sparse.csr_array(
            (np.zeros(len(rows)), columns[by_row], row_starts), shape=(size, size)
        )
        shape = segment.shape

        def differentiate(time: float, flat: Reals) -> Reals:
            state = flat.reshape(size, size)
            wires = self._find_mean_field(state).list_entries()
            envelope = shape.mean if shape.is_constant else segment.envelope(time)
            matrix.data = np.concatenate([wires, -wires, probe.data, envelope * drive.data])[by_row]
            return np.ravel(matrix @ state)

        return differentiate
