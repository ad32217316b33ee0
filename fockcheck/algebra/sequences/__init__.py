"""Products of pulses, handled through their action on the Majoranas and never multiplied out."""
