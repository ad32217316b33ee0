"""Operators as the user wrote them: an immutable tree that is multiplied out only when needed.

The tree keeps what multiplying out would lose: the pulses, the logical gates (whose meaning
depends on the encoding), the measurements, and everything that was divided by.

Each module builds on those before it:

- `facts`: what an expression holds anywhere in it.
- `notation`: how its pieces are written, as text and as LaTeX.
- `base`: the class `Expression` that users see, and what each kind of node must supply.
- `walk`, `display` and `numbers`: going through a tree, printing it and reading it as a number.
- `arithmetic`: the nodes that `+ - * / **` build, and the rules for building them.
- `steps`: the nodes for pulses, braids, logical gates, measurements and feedback.

The rest of the package imports from here.
"""

from fockcheck.algebra.expression.arithmetic import (
    Exponentiated,
    GateFunction,
    Leaf,
    Power,
    Product,
    Sum,
    add,
    apply_function,
    as_expression,
    factors_of,
    leaf,
    multiply,
    power_of_number,
    reciprocal,
)
from fockcheck.algebra.expression.base import Expression, Operand
from fockcheck.algebra.expression.facts import Facts, ledger_facts, merge_facts
from fockcheck.algebra.expression.notation import GateLabel
from fockcheck.algebra.expression.numbers import as_fraction, as_scalar
from fockcheck.algebra.expression.steps import (
    Braid,
    Ends,
    Gate,
    Projection,
    Pulse,
    When,
    adjoint_of_gate,
    unit_pulse,
)
from fockcheck.algebra.expression.walk import (
    Visit,
    children,
    combine_children,
    multiply_out,
    parts_of,
    rewrite,
)

__all__ = [
    "Braid",
    "Ends",
    "Exponentiated",
    "Expression",
    "Facts",
    "Gate",
    "GateFunction",
    "GateLabel",
    "Leaf",
    "Operand",
    "Power",
    "Product",
    "Projection",
    "Pulse",
    "Sum",
    "Visit",
    "When",
    "add",
    "adjoint_of_gate",
    "apply_function",
    "as_expression",
    "as_fraction",
    "as_scalar",
    "children",
    "combine_children",
    "factors_of",
    "leaf",
    "ledger_facts",
    "merge_facts",
    "multiply",
    "multiply_out",
    "parts_of",
    "power_of_number",
    "reciprocal",
    "rewrite",
    "unit_pulse",
]
