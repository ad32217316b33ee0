"""The words of a result in a terminal and in a notebook, to check that they are the same."""

import html
import re


def list_printed_words(result):
    """Without the dashes that rule a table."""
    return [word for word in str(result).split() if set(word) != {"-"}]


def list_shown_words(result):
    return html.unescape(re.sub(r"<[^>]*>", " ", result._repr_html_())).split()
