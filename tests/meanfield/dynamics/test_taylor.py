"""The order of a Taylor step, against the majorant in closed form."""

import mpmath
import pytest

from meanfield.dynamics.taylor import _count_majorant_terms


@pytest.mark.parametrize("allowed", [1e-2, 1e-8, 1e-17])
@pytest.mark.parametrize("factors", [[0.1], [5.0], [1.0, 1.0, 0.5], [1e-9, 2.0], [0, 0, 0, 1.5]])
def test_the_terms_left_out_are_allowed_and_few_more_could_be(factors, allowed):
    """The recurrence is x' = x Σ_m a_m τᵐ, so the x_k are the series of an exponential."""

    def majorant(time):
        return mpmath.exp(sum(a * time ** (m + 1) / (m + 1) for m, a in enumerate(factors)))

    order = _count_majorant_terms(factors, allowed)
    with mpmath.workdps(40):
        terms = mpmath.taylor(majorant, 0, order)
        whole = majorant(mpmath.mpf(1))
        assert whole - sum(terms) <= allowed
        spare = len(factors) + 1
        assert whole - sum(terms[:-spare]) > allowed
