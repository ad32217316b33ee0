"""Exact scalars: sympy's numbers and real symbols, held in a form in which zero can be decided."""
