"""Exact scalars, Majorana operators, encodings and logical gates."""

# The tree and its operations refer to each other; this settles the order in which they load.
from fockcheck.algebra import expression as expression
