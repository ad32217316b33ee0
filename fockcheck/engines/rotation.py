"""The old home of `meanfield.dynamics.rotation`."""

from meanfield.dynamics import rotation

Rotation = rotation.Rotation  # ALIAS
exponentiate = rotation.exponentiate  # ALIAS
integrate_pulse = rotation.integrate_pulse  # ALIAS
