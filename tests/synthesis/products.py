"""A synthesized sequence as a dense matrix, with no help from fockcheck."""

import re

import numpy as np
import sympy

from tests import dense


def product_of(result, wires, **values):
    """The printed sequence, read by sympy and multiplied as dense matrices."""
    oracle = dense.Wires(wires)
    product = np.eye(2**wires)
    for step in result.sequence.split(" then ") if result.pulses else []:
        text = re.sub(r"([LR])\[(\d)\]", r"\1_\2", step.removeprefix("pulse"))
        drive = sympy.sympify(text).subs(values)
        ends = {end: getattr(oracle, end.name[0])(int(end.name[2])) for end in drive.free_symbols}
        h = sum(complex(drive.diff(end).evalf(30)) * matrix for end, matrix in ends.items())
        product = h / np.sqrt((h @ h)[0, 0]) @ product
    return product


def gate_of(result, wires, **values):
    return dense.Wires(wires).on_code(product_of(result, wires, **values))
