"""The quantities that `compare_engines` asks of each engine."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meanfield import Evolution

Reals = NDArray[np.float64]


class Quantity(NamedTuple):
    """`axis` is what it is a function of, if anything. A difference is judged against the largest
    exact value of the quantity named `scale` or, with none, as it stands.
    """

    label: str
    axis: str | None = None
    scale: str | None = None


QUANTITIES = {
    "ground_energy": Quantity("ground energy", scale="ground_energy"),
    "even_energy": Quantity("even energy", scale="ground_energy"),
    "odd_energy": Quantity("odd energy", scale="ground_energy"),
    "splitting": Quantity("splitting", scale="gap"),
    "gap": Quantity("gap", scale="gap"),
    "density": Quantity("density", "site"),
    "pair_amplitude_re": Quantity("Re pair amplitude", "bond"),
    "pair_amplitude_im": Quantity("Im pair amplitude", "bond"),
    "pair_correlation_re": Quantity("Re pair correlation", "bond"),
    "pair_correlation_im": Quantity("Im pair correlation", "bond"),
    "g_plus": Quantity("absorption of g+", "omega", "g_plus"),
    "g_minus": Quantity("absorption of g-", "omega", "g_minus"),
    "occupation": Quantity("occupation", "time"),
    "coherence_re": Quantity("Re coherence", "time"),
    "coherence_im": Quantity("Im coherence", "time"),
    "probe_atoms": Quantity("probe atoms", "time"),
}


@dataclass
class Side:
    """What one engine found: each quantity with a row per wire (or one row), and its error."""

    values: dict[str, Reals] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    converged: bool = True

    def record(self, error: float, **quantities: ArrayLike) -> None:
        """Keep quantities; a complex one becomes two. Empty or infinite ones drop out."""
        for name, value in quantities.items():
            rows = np.atleast_2d(value)
            if not rows.size or np.isinf(rows).any():
                continue
            parts = {f"{name}_re": rows.real, f"{name}_im": rows.imag}
            for key, part in ({name: rows} if name in QUANTITIES else parts).items():
                self.values[key], self.errors[key] = part.astype(float), float(error)

    def record_energies(self, even: float, odd: float, gap: float, error: float) -> None:
        """Keep the lowest energy of each parity, and what follows from them."""
        self.record(error, ground_energy=min(even, odd), even_energy=even, odd_energy=odd)
        self.record(2 * error, splitting=odd - even, gap=gap)

    def record_run(self, run: Evolution) -> None:
        """Keep the curves of a run."""
        self.record(run.error, occupation=run.occupation, coherence=run.coherence)
        if run.probe_atoms is not None:
            self.record(run.error * max(1, run.probe_atoms.max()), probe_atoms=run.probe_atoms)
        if not run.converged:
            self.converged = False
            self.notes.append(f"the dynamics did NOT CONVERGE: their error is {run.error:.0e}.")
