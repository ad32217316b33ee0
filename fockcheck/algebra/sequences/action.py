"""Where a product U of pulses takes each Majorana: γ → U·γ·U⁻¹, an exact orthogonal matrix."""

from __future__ import annotations

import math
from collections.abc import Sequence

from fockcheck.algebra.expression import Pulse
from fockcheck.algebra.majoranas import IDENTITY, MajoranaSum, Term, single_majorana
from fockcheck.algebra.scalars.ring import ONE


def identity_images(wires: int) -> list[MajoranaSum]:
    return [single_majorana(index) for index in range(2 * wires)]


class Action:
    """A pulse h takes γ to 2(h·γ)h − γ: minus the reflection in the plane normal to h.

    `reflected` holds the image of each Majorana under the reflections alone.
    """

    def __init__(self, pulses: Sequence[Pulse], wires: int) -> None:
        self.is_odd = len(pulses) % 2 == 1
        self.reflected = identity_images(wires)
        for pulse in pulses:
            self._reflect(pulse)

    def _reflect(self, pulse: Pulse) -> None:
        images = self.reflected
        if pulse.ends is not None:
            # The reflection exchanges the two ends. For one end a = b, and it only turns the sign.
            a, sign_a, b, sign_b = pulse.ends
            if sign_a == -sign_b:
                images[a], images[b] = images[b], images[a]
            else:
                images[a], images[b] = -images[b], -images[a]
            return
        # Householder's formula, γ → γ − 2(h·γ)h, with h itself taken through the earlier images.
        amplitudes = {index: c for (index,), c in pulse.value.terms.items()}
        normal = MajoranaSum.total(images[index].scaled(c) for index, c in amplitudes.items())
        for index, c in amplitudes.items():
            images[index] += normal.scaled(c * -2)

    def image(self, term: Term) -> MajoranaSum:
        """U·P·U⁻¹, for a product P of Majoranas."""
        if len(term) == len(self.reflected):
            product = MajoranaSum({term: ONE})  # The total parity only feels the determinant.
            return -product if self.is_odd else product
        product = math.prod((self.reflected[index] for index in term), start=IDENTITY)
        return -product if self.is_odd and len(term) % 2 else product
