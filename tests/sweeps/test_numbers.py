"""Sweeps in any unit, and with the numbers of any library."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from fockcheck.sweeps.options import resolve_options
from fockcheck.sweeps.ranges import parse_axes
from fockcheck.sweeps.run import run_sweep
from meanfield import InputError, Probe
from tests.sweeps.helpers import make

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.mark.parametrize("unit", [1e-31, 1e9])
def test_a_summary_has_significant_digits_in_any_unit(unit):
    # At J = Δ and μ = 0 the bulk gap is 2J.
    device = make(J=unit, delta=unit, mu=0)
    sweep = run_sweep("modes", device, vary=parse_axes([f"mu=0:{unit}:3"]))
    assert sweep.axes["wire.mu"] == pytest.approx((0, unit / 2, unit), rel=1e-15, abs=0)
    assert f" {2 * unit:g} " in str(sweep)


def test_close_values_of_an_axis_print_apart():
    sweep = run_sweep("modes", make(), vary=parse_axes(["mu=6834682610:6834682611:3"]))
    assert "wire.mu = 6834682610, 6834682610.5, 6834682611\n" in str(sweep)
    with pytest.raises(InputError, match=r"no wire\.mu"):
        sweep.plot(where={"mu": 6834682612})


def test_ranges_take_any_size_that_a_device_does():
    assert parse_axes([f"mu=1e-100,{1e-31:.32f}"]) == {"wire.mu": [1e-100, 1e-31]}
    assert parse_axes(["mu=1e-120:1e-100:3:log"]) == {"wire.mu": [1e-120, 1e-110, 1e-100]}
    for text in ("mu=0:1e999:3", "mu=1e-999:1:3:log", "mu=0:1:1e999"):
        with pytest.raises(InputError, match="in size"):
            parse_axes([text])


@pytest.mark.parametrize(
    ("whole", "real"),
    [
        (np.int8, np.float32),
        (np.array, np.longdouble),
        (Fraction, Fraction),
        (sympy.Integer, sympy.Rational),
        (sympy.Integer, sympy.Float),
    ],
)
def test_other_numbers_give_the_same_sweep(whole, real):
    def sweep(whole, real):
        vary = {"sites": [whole(2), real(3)], "disorder.mu": [real(0.5)]}
        options = {"count": whole(1), "tolerance": real(2**-20)}
        return run_sweep(
            "levels", make(), vary=vary, seeds=whole(1), options=options, workers=whole(1)
        )

    assert repr(sweep(whole, real).to_dict()) == repr(sweep(int, float).to_dict())


@pytest.mark.parametrize("value", [sympy.Symbol("a"), sympy.I, np.clongdouble(1j), np.True_])
def test_what_is_no_real_number_is_refused(value):
    with pytest.raises(InputError, match="must be a real number"):
        run_sweep("modes", make(), vary={"mu": [value]})


def test_an_exact_value_of_a_symbol_stays_exact():
    values = {"a": sympy.pi / 3, "b": Fraction(1, 3), "c": np.float32(0.5)}
    given = {"values": values, "claims": np.array(["X"])}
    options = resolve_options("simulate", given, make(probe=Probe(J=1)))
    assert (options["values"], options["claims"]) == ({"a": "pi/3", "b": "1/3", "c": 0.5}, ["X"])
