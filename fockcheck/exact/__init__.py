"""The same devices as `meanfield`, solved in Fock space with no approximation."""

from fockcheck.exact.absorption import compute_absorption
from fockcheck.exact.absorption_result import Absorption
from fockcheck.exact.evolution import evolve
from fockcheck.exact.export import export_hamiltonian
from fockcheck.exact.levels import find_levels
from fockcheck.exact.levels_result import Levels
from fockcheck.exact.manifold import GroundManifold, find_ground_manifold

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
