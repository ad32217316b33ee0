"""Mean-field spectra and microwave dynamics of Kitaev wires."""

from meanfield.errors import InputError

__all__ = ["InputError"]
