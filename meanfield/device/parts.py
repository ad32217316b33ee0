"""The tables of a device that describe its wires and probe. Energies share one unit, and ħ = 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from meanfield.support.checks import (
    check_choice,
    check_complex,
    check_each,
    check_integer,
    check_length,
    check_not_negative,
    check_real,
    refuse,
    store,
)

SELF_CONSISTENT = "self-consistent"
THEORIES = ("pairing", "hfb")


@dataclass(frozen=True, kw_only=True)
class Wire:
    """`count` Kitaev wires of `sites` sites each.

    H = Σ_j [−J_j (a†_j a_j+1 + h.c.) − (Δ_j a†_j a†_j+1 + h.c.) + V n_j n_j+1] − Σ_j μ_j n_j

    Energies are in one unit of your choice. A list covers one wire, and then holds for each, or
    all the wires one after another.

    Attributes:
        sites: The number of sites in each wire.
        count: The number of wires. They lie end to end, unless the device has an `Array`.
        J: The hopping energy: a number, or a list with one per bond.
        delta: The gap imposed from outside: a real or complex energy, or a list with one per
            bond. "self-consistent" imposes none, so that V alone pairs the atoms.
        mu: The chemical potential: an energy, or a list with one per site.
        V: The interaction energy of neighbours. A negative one attracts.
        trap: Adds the potential trap·x², with x in sites from the centre.
        theory: How mean field treats V. "pairing" keeps only Δ_j = −V<a_j+1 a_j>, and "hfb" adds
            the Hartree and Fock terms.

    Raises:
        InputError: A value is of the wrong kind or out of range, or a list has the wrong length.

    Examples:
        >>> Wire(sites=3, J=1, delta=[0.5, 0.5j], mu=0).delta
        (0.5, 0.5j)
    """

    sites: int
    count: int = 1
    J: float | Sequence[float]
    delta: complex | Sequence[complex] | str
    mu: float | Sequence[float]
    V: float = 0.0
    trap: float = 0.0
    theory: str = "pairing"

    def __post_init__(self) -> None:
        if not isinstance(self.delta, str):
            store(self, delta=check_each("wire.delta", self.delta, check_complex))
        elif self.delta != SELF_CONSISTENT:
            rule = f'a number, a list with one per bond, or "{SELF_CONSISTENT}"'
            remedy = f"Did you mean '{SELF_CONSISTENT}'? A number takes no quotes."
            raise refuse("wire.delta", rule, self.delta, remedy)
        store(
            self,
            sites=check_integer("wire.sites", self.sites, least=1),
            count=check_integer("wire.count", self.count, least=1),
            J=check_each("wire.J", self.J, check_real),
            mu=check_each("wire.mu", self.mu, check_real),
            V=check_real("wire.V", self.V),
            trap=check_not_negative("wire.trap", self.trap),
            theory=check_choice("wire.theory", self.theory, THEORIES),
        )
        for key, value in (("wire.J", self.J), ("wire.delta", self.delta)):
            check_length(key, value, per="bond", in_wire=self.sites - 1, wires=self.count)
        check_length("wire.mu", self.mu, per="site", in_wire=self.sites, wires=self.count)

    @property
    def is_self_consistent(self) -> bool:
        """Whether no gap is imposed, so that the exact wire conserves its atoms."""
        return isinstance(self.delta, str)


@dataclass(frozen=True, kw_only=True)
class Probe:
    """The "c" atoms: H = −J Σ_j (c†_j c_j+1 + h.c.) − Σ_j (μ − trap·x_j²) c†_j c_j.

    The microwaves move atoms between the wires and this second internal state.

    Attributes:
        J: The hopping energy of a probe atom, over the sites of all the wires.
        mu: Its chemical potential, an energy.
        boundary: "box", or "ring", which joins the last site to the first.
        trap: Adds the potential trap·x², with x in sites from the centre.

    Raises:
        InputError: A value is of the wrong kind or out of range.
    """

    J: float
    mu: float = 0.0
    boundary: str = "box"
    trap: float = 0.0

    def __post_init__(self) -> None:
        store(
            self,
            J=check_real("probe.J", self.J),
            mu=check_real("probe.mu", self.mu),
            boundary=check_choice("probe.boundary", self.boundary, ("box", "ring")),
            trap=check_not_negative("probe.trap", self.trap),
        )


@dataclass(frozen=True, kw_only=True)
class Array:
    """Lays the wires side by side in `rows` rows, instead of end to end.

    Neighbours i, i' are coupled site by site: H = Σ_j [−J (a†_ij a_i'j + h.c.) + V n_ij n_i'j].
    Each wire then has a probe lattice, and a trap centre, of its own.

    Attributes:
        J: The hopping energy between neighbouring wires.
        V: The interaction energy between them.
        rows: The rows of a rectangular array, whose wires are numbered row by row. It must divide
            the number of wires.

    Raises:
        InputError: A value is of the wrong kind or out of range.
    """

    J: float
    V: float = 0.0
    rows: int = 1

    def __post_init__(self) -> None:
        store(
            self,
            J=check_real("array.J", self.J),
            V=check_real("array.V", self.V),
            rows=check_integer("array.rows", self.rows, least=1),
        )


@dataclass(frozen=True, kw_only=True)
class Disorder:
    """Adds to each μ_j, J_j and Δ_j its own number, uniform between ± the width given here.

    Attributes:
        seed: A whole number from 0. It gives the same sample on every machine and in every release.
        mu: The width for the chemical potential, an energy.
        J: The width for the hopping energy.
        delta: The width for the real part of an imposed gap.

    Raises:
        InputError: The seed is not a whole number from 0, or a width is negative.
    """

    seed: int
    mu: float = 0.0
    J: float = 0.0
    delta: float = 0.0

    def __post_init__(self) -> None:
        store(
            self,
            seed=check_integer("disorder.seed", self.seed, least=0),
            mu=check_not_negative("disorder.mu", self.mu),
            J=check_not_negative("disorder.J", self.J),
            delta=check_not_negative("disorder.delta", self.delta),
        )
