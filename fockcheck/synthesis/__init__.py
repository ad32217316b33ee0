"""Target gate -> shortest pulse sequence, or why there is none; and what gates generate.

A pulse reflects the Majoranas, so a sequence is an orthogonal matrix O. By the Cartan-Dieudonné
theorem O is a product of rank(O − 1) reflections, and of no fewer. `exact` finds these with exact
amplitudes and proves the result; `approximate` finds them in floating point and measures the error.
"""
