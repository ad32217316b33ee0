"""When a property of a gate with symbols may rest on a witness at any value of them.

A witness (a value of the symbols that shows a property) counts only where the family is a gate.
If the family is continuous and is a gate almost everywhere, then near any witness there is another
at which it is a gate. So the witness may be sought anywhere.
"""

from __future__ import annotations

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import Expander, facts_on_code
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.scalars.continuity import certify_almost_everywhere
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.limits import LimitError


def certify_family(gate: Expression, code: Encoding) -> None:
    """Raise unless it is defined almost everywhere; or, if it may jump, is a gate everywhere."""
    facts = facts_on_code(gate, code)
    certify_almost_everywhere(*facts.conditions)
    if facts.may_jump:
        operator = code.restrict(Expander(code).expand(gate))
        squared_norm = simplify(operator.overlap(operator))
        if not all(never_zero(c, forms=facts.forms) for c in [squared_norm, *facts.conditions]):
            raise LimitError(
                "this may jump at values of its symbols at which it is no gate",
                "Write it without the root of a complex function.",
            )
