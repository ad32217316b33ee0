# The public names. lazy_loader reads this file too, and imports each on first use.

from .algebra.conversion import from_openfermion, to_matrix, to_openfermion
from .algebra.encodings import Encoding
from .algebra.expression import Expression
from .algebra.gates import CX, CY, CZ, RX, RY, RZ, SWAP, H, Id, S, Sdg, T, Tdg, X, Y, Z, matrix
from .algebra.operations import cos, exp, sin, sqrt
from .algebra.operators import (
    I,
    L,
    R,
    Xw,
    Yw,
    Zw,
    braid,
    g,
    gd,
    outcomes,
    pi,
    project,
    pulse,
    symbols,
    when,
)
from .algebra.registers import custom_encoding
from .algebra.rewriting import dag
from .bridge.compare import compare_engines
from .bridge.compare_result import Comparison
from .bridge.paper import Reproduction, reproduce_paper
from .bridge.simulation.protocol import calibrate_protocol
from .bridge.simulation.protocol_result import Protocol
from .bridge.simulation.result import SimulatedGate, Simulation
from .bridge.simulation.simulate import simulate
from .cli.pages.render import write_html
from .cli.sweeps.point import SweepPoint
from .cli.sweeps.result import Sweep
from .cli.sweeps.run import load_sweep, run_sweep
from .language.expressions import parse_expression
from .language.program import Claim, Program, load_program, parse_program
from .limits import InputError
from .starters import write_starter
from .synthesis.group import Group, generate_group
from .synthesis.result import Synthesis
from .synthesis.synthesize import synthesize
from .verify.checks import (
    assert_equal,
    assert_proportional,
    check_equal,
    check_proportional,
    verify_files,
    verify_text,
)
from .verify.explanation import Explanation, explain
from .verify.verdict import Branch, Counterexample, Report, Verdict

__all__ = [
    "CX",
    "CY",
    "CZ",
    "RX",
    "RY",
    "RZ",
    "SWAP",
    "Branch",
    "Claim",
    "Comparison",
    "Counterexample",
    "Encoding",
    "Explanation",
    "Expression",
    "Group",
    "H",
    "I",
    "Id",
    "InputError",
    "L",
    "Program",
    "Protocol",
    "R",
    "Report",
    "Reproduction",
    "S",
    "Sdg",
    "SimulatedGate",
    "Simulation",
    "Sweep",
    "SweepPoint",
    "Synthesis",
    "T",
    "Tdg",
    "Verdict",
    "X",
    "Xw",
    "Y",
    "Yw",
    "Z",
    "Zw",
    "assert_equal",
    "assert_proportional",
    "braid",
    "calibrate_protocol",
    "check_equal",
    "check_proportional",
    "compare_engines",
    "cos",
    "custom_encoding",
    "dag",
    "exp",
    "explain",
    "from_openfermion",
    "g",
    "gd",
    "generate_group",
    "load_program",
    "load_sweep",
    "matrix",
    "outcomes",
    "parse_expression",
    "parse_program",
    "pi",
    "project",
    "pulse",
    "reproduce_paper",
    "run_sweep",
    "simulate",
    "sin",
    "sqrt",
    "symbols",
    "synthesize",
    "to_matrix",
    "to_openfermion",
    "verify_files",
    "verify_text",
    "when",
    "write_html",
    "write_starter",
]
