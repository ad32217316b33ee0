"""Microwave dynamics in mean-field theory."""

from meanfield.dynamics.propagator import Propagator
from meanfield.dynamics.run import evolve

__all__ = ["Propagator", "evolve"]
