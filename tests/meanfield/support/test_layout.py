"""Blocks become well-formed HTML, in which every text stays text."""

from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from meanfield.support.layout import FixedWidth, Table, render_html

TEXTS = st.text("<>&\"'/ab$ ", min_size=1)


@given(st.lists(TEXTS, min_size=6, max_size=6))
def test_a_parser_reads_back_what_was_laid_out(texts):
    paragraph, fixed, caption, heading, first, second = texts
    table = Table([[first, second]], header=[heading, heading], caption=caption)
    page = ElementTree.fromstring(render_html([paragraph, FixedWidth(fixed), table]))
    found = {
        tag: [node.text for node in page.iter(tag)] for tag in ("p", "pre", "caption", "th", "td")
    }
    assert found == {
        "p": [paragraph],
        "pre": [fixed],
        "caption": [caption],
        "th": [heading, heading],
        "td": [first, second],
    }


def test_with_no_header_the_first_cell_names_its_row():
    page = ElementTree.fromstring(render_html([Table([["gap", "0.5"]])]))
    assert [(cell.tag, cell.text) for cell in page.find(".//tr")] == [("th", "gap"), ("td", "0.5")]
