"""Target gate -> shortest pulse sequence, or why there is none; and what gates generate."""
