"""Exact scalars, Majorana operators, encodings and logical gates."""
