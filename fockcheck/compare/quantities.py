"""The quantities that `compare_engines` asks of each engine."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meanfield import Evolution
from meanfield.support.arrays import Reals

EXACT = "exact"
FREE_THEORY = "meanfield"
"""The name of the one mean-field theory that there is with no interaction."""


class Quantity(NamedTuple):
    """Something that both engines can compute.

    Attributes:
        label: Its name in a table or a figure.
        axis: What it is a function of: "site", "bond", "omega" or "time". An energy has none.
        scale: The quantity against whose largest exact value a difference is judged. With none, a
            difference is judged as it stands.
        is_by_wire: Whether each wire has a curve of its own.
    """

    label: str
    axis: str | None = None
    scale: str | None = None
    is_by_wire: bool = True


QUANTITIES = {
    "ground_energy": Quantity("ground energy", scale="ground_energy", is_by_wire=False),
    "even_energy": Quantity("even energy", scale="ground_energy", is_by_wire=False),
    "odd_energy": Quantity("odd energy", scale="ground_energy", is_by_wire=False),
    "splitting": Quantity("splitting", scale="gap", is_by_wire=False),
    "gap": Quantity("gap", scale="gap", is_by_wire=False),
    "density": Quantity("density", axis="site"),
    "pair_amplitude_re": Quantity("Re pair amplitude", axis="bond"),
    "pair_amplitude_im": Quantity("Im pair amplitude", axis="bond"),
    "pair_correlation_re": Quantity("Re pair correlation", axis="bond"),
    "pair_correlation_im": Quantity("Im pair correlation", axis="bond"),
    "g_plus": Quantity("absorption of g+", axis="omega", scale="g_plus"),
    "g_minus": Quantity("absorption of g-", axis="omega", scale="g_minus"),
    "occupation": Quantity("occupation", axis="time"),
    "coherence_re": Quantity("Re coherence", axis="time"),
    "coherence_im": Quantity("Im coherence", axis="time"),
    "probe_atoms": Quantity("probe atoms", axis="time", is_by_wire=False),
}
ZERO_IF_REAL = ("pair_amplitude_im", "pair_correlation_im")
"""These vanish in the eigenstates of a real Hamiltonian."""


@dataclass
class Side:
    """What one engine found: each quantity with a row per wire (or one row), and its error."""

    values: dict[str, Reals] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    converged: bool = True

    def record(self, error: float, **quantities: ArrayLike) -> None:
        """Keep quantities. One that `QUANTITIES` lists in two parts is split into `_re` and `_im`.

        An empty or infinite one is dropped: a single site has no bonds, and no level beyond a gap.
        """
        for name, value in quantities.items():
            rows = np.atleast_2d(value)
            if not rows.size or np.isinf(rows).any():
                continue
            if name in QUANTITIES:
                self._keep(name, rows, error)
            else:
                self._keep(f"{name}_re", rows.real, error)
                self._keep(f"{name}_im", rows.imag, error)

    def _keep(self, name: str, rows: Reals, error: float) -> None:
        self.values[name] = rows.astype(float)
        self.errors[name] = float(error)

    def record_energies(self, *, even: float, odd: float, gap: float, error: float) -> None:
        """Keep the lowest energy of each parity, and what follows from them."""
        self.record(error, ground_energy=min(even, odd), even_energy=even, odd_energy=odd)
        self.record(2 * error, splitting=odd - even, gap=gap)  # Each is a difference of two.

    def record_run(self, run: Evolution) -> None:
        """Keep the curves of a run."""
        self.record(run.error, occupation=run.occupation, coherence=run.coherence)
        if run.probe_atoms is not None:
            # A run's error is relative for counts above 1.
            self.record(run.error * max(1, run.probe_atoms.max()), probe_atoms=run.probe_atoms)
        if not run.converged:
            self.converged = False
            self.notes.append(f"the dynamics did NOT CONVERGE: their error is {run.error:.0e}.")
