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
from .compare.compare import compare_engines
from .compare.result import Comparison
from .devices import (
    Array,
    Bloch,
    Device,
    Disorder,
    Probe,
    Pulse,
    Start,
    Wire,
    format_device,
    load_device,
    parse_device,
    save_device,
)
from .language.claim import Claim
from .language.expressions import parse_expression
from .language.program import Program, load_program, parse_program
from .limits import InputError
from .paper import Reproduction, reproduce_paper
from .reports.render import write_html
from .simulation.protocol import calibrate_protocol
from .simulation.protocol_result import Protocol
from .simulation.result import SimulatedGate, Simulation
from .simulation.simulate import simulate
from .starters import write_starter
from .sweeps.point import SweepPoint
from .sweeps.result import Sweep
from .sweeps.run import load_sweep, run_sweep
from .synthesis.group import Group, generate_group
from .synthesis.result import Synthesis
from .synthesis.synthesize import synthesize
from .verify.checks import assert_equal, assert_proportional, check_equal, check_proportional
from .verify.evidence import Branch, Counterexample
from .verify.explain import explain
from .verify.explanation import Explanation
from .verify.programs import verify_files, verify_text
from .verify.verdict import Report, Verdict

__all__ = [
    "CX",
    "CY",
    "CZ",
    "RX",
    "RY",
    "RZ",
    "SWAP",
    "Array",
    "Bloch",
    "Branch",
    "Claim",
    "Comparison",
    "Counterexample",
    "Device",
    "Disorder",
    "Encoding",
    "Explanation",
    "Expression",
    "Group",
    "H",
    "I",
    "Id",
    "InputError",
    "L",
    "Probe",
    "Program",
    "Protocol",
    "Pulse",
    "R",
    "Report",
    "Reproduction",
    "S",
    "Sdg",
    "SimulatedGate",
    "Simulation",
    "Start",
    "Sweep",
    "SweepPoint",
    "Synthesis",
    "T",
    "Tdg",
    "Verdict",
    "Wire",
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
    "format_device",
    "from_openfermion",
    "g",
    "gd",
    "generate_group",
    "load_device",
    "load_program",
    "load_sweep",
    "matrix",
    "outcomes",
    "parse_device",
    "parse_expression",
    "parse_program",
    "pi",
    "project",
    "pulse",
    "reproduce_paper",
    "run_sweep",
    "save_device",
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
