"""The same devices as `meanfield`, solved in Fock space with no approximation."""

from fockcheck.exact.absorption import Absorption, compute_absorption
from fockcheck.exact.dynamics import evolve
from fockcheck.exact.levels import Levels, find_levels
from fockcheck.exact.manifold import GroundManifold, find_ground_manifold
from fockcheck.exact.model import export_hamiltonian

__all__ = [
    "Absorption",
    "GroundManifold",
    "Levels",
    "compute_absorption",
    "evolve",
    "export_hamiltonian",
    "find_ground_manifold",
    "find_levels",
]
