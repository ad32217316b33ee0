"""Exact scalars: sympy's numbers and real symbols, held in a form in which zero can be decided.

Where to start reading:

- `atoms` and `ring`: what a scalar is, and its sums and products.
- `elementary`, `inversion`, `cyclotomic` and `substitution`: functions of scalars.
- `zero` and `identities`: proofs that a scalar is zero, or that a constant is not.
- `vanishing`, `bounds` and `continuity`: proofs about all real values of the symbols.
- `enclosure`, `samples` and `points`: values in intervals, in floats and at exact points.
- `ledger` and `forms`: what a user's arithmetic divided by, and how it was written.
- `reading`, `simplification`, `sympy_form`, `printing` and `latex`: the ways in and out.
"""
