"""In a notebook a result shows as tables, with the facts of its summary and no others."""

import html
import re

import pytest

from meanfield import compute_spectrum, estimate_dipolar, find_edge_modes, find_modes, solve_gap
from tests.meanfield.helpers import make

RESULTS = {
    "modes": lambda: find_modes(make(6, count=2, mu=3, V=-0.5)),
    "edge": lambda: find_edge_modes(make(100, delta=0.5j)),
    "gap": lambda: solve_gap(make(6, V=-1), max_iterations=2),
    "short spectrum": lambda: compute_spectrum(make(4, probe=1), bulk=True),
    "long spectrum": lambda: compute_spectrum(make(13, probe=0.1), transition=5),
    "estimate": lambda: estimate_dipolar(dipole=3.336e-29, spacing=2e-6, hopping=1000),
}
ROW_NAMES = {"energies", "iteration"}  # A sentence of the summary does without these.


def list_words(text):
    return sorted(word for word in re.split(r"[\s,:]+", text) if word and word not in ROW_NAMES)


@pytest.mark.parametrize("name", RESULTS)
def test_the_tables_have_the_words_and_numbers_of_the_summary(name):
    result = RESULTS[name]()
    page = result._repr_html_()
    assert "<table>" in page
    assert "<pre>" not in page
    assert list_words(html.unescape(re.sub("<[^>]*>", " ", page))) == list_words(str(result))
