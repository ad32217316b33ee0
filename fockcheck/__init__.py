"""Prove what a pulse sequence does to Majorana qubits, and check it on a real wire.

>>> from fockcheck import H, L, R, assert_proportional, pulse
>>> print(assert_proportional(pulse(R[2]).then(pulse(L[2] + L[3])), H[2], wires=3))
proved
             scalar I: a phase

The names here, and those in `fockcheck.exact`, `fockcheck.strategies` and `meanfield`, are the
public API. Each is imported on first use, so that the command line starts quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
