"""What a notebook shows. matplotlib's own parser of TeX's mathematics says whether it is valid."""

import functools
import re

import pytest
import sympy
from IPython.core.formatters import DisplayFormatter
from matplotlib.mathtext import MathTextParser

import fockcheck as fc
from fockcheck import CX, RZ, H, I, L, R, X, Y, Z, dag, pi

theta, a = fc.symbols("theta a")
[s] = fc.outcomes("s")

PARSER = MathTextParser("path")


def require_valid(latex):
    """The parser knows no environments, so the cells of a matrix are read as a list."""

    def as_list(matrix):
        return "(" + re.sub(r" & | \\\\ ", ", ", matrix[1]) + ")"

    assert not re.search(r"(?<!\\)[$%#]", latex[1:-1])
    PARSER.parse(re.sub(r"\\begin\{pmatrix\}(.*?)\\end\{pmatrix\}", as_list, latex))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (L[1] - L[1], "0"),
        (fc.g[12], r"\frac{L_{12}}{2} - \frac{i R_{12}}{2}"),
        ((a + 1) * L[1], r"\left(a + 1\right) L_{1}"),
        (fc.project(I * L[1] * R[2], s), r"\frac{1}{2} + \frac{i s L_{1} R_{2}}{2}"),
        (CX[1, 2], r"\mathrm{CX}_{1,2}"),
        (RZ(theta / 2)[1], r"\mathrm{RZ}\left(\frac{\theta}{2}\right)_{1}"),
        (dag(H[1]), r"\mathrm{H}_{1}^{\dagger}"),
        (dag(dag(H[1])), r"\mathrm{H}_{1}"),
        (fc.matrix([[0, I], [1, 0]])[2], r"\begin{pmatrix}0 & i \\ 1 & 0\end{pmatrix}_{2}"),
        (fc.matrix(sympy.eye(8))[1, 2, 3], r"\mathrm{matrix}\left(\dots\right)_{1,2,3}"),
        (H[1] ** 12, r"\left(\mathrm{H}_{1}\right)^{12}"),
        (H[1] ** -2, r"\left(\left(\mathrm{H}_{1}\right)^{-1}\right)^{2}"),
        (fc.exp(I * Z[1]), r"\operatorname{exp}\left(i\,\mathrm{Z}_{1}\right)"),
        (fc.when(s, X[1], 1), r"\operatorname{when}\left(s, \mathrm{X}_{1}, 1\right)"),
        (X[1] * (Y[1] + 1), r"\mathrm{X}_{1}\,\left(\mathrm{Y}_{1} + 1\right)"),
        # Side by side, these would read as X − 1 and as 23·X.
        (X[1] * -1, r"\mathrm{X}_{1}\,\left(-1\right)"),
        (2 * (3 * X[1]), r"2 \cdot 3\,\mathrm{X}_{1}"),
    ],
)
def test_each_kind_of_expression(expression, expected):
    assert expression._repr_latex_() == f"${expected}$"
    require_valid(expression._repr_latex_())


@pytest.mark.parametrize(
    "expression",
    [
        fc.project(Z[1], s) * dag(RZ(fc.sqrt(2 + a))[1]) - H[1] / (1 + a**2),
        fc.exp(a * L[1] + theta * R[1]),
        dag(fc.sqrt(a + I)) * fc.cos(pi / 7) * fc.braid(L[1], R[2]),
        fc.cos(fc.exp(fc.exp(14)) + 1) * L[1],
    ],
    ids=["measurement", "exp", "roots", "huge angle"],
)
def test_harder_expressions_are_valid(expression):
    require_valid(expression._repr_latex_())


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("lambda", r"\lambda"),
        ("Omega_12", r"\Omega_{12}"),
        ("phi_max", r"\phi_{max}"),
        ("x1", "x_{1}"),
        ("θ", "θ"),
        ("local", r"\mathit{local}"),
        ("L1", r"\mathit{L1}"),
        ("_", r"\mathit{\_}"),
        ("a__b_", r"\mathit{a\_\_b\_}"),
        ("50% {$", r"\mathit{50\%\ \{\$}"),
        ("\\x^~", r"\mathit{\backslash{}x\wedge{}\sim{}}"),
    ],
)
def test_any_name_of_a_symbol(name, expected):
    symbol = sympy.Symbol(name, real=True)
    assert (L[1] * symbol)._repr_latex_() == f"${expected} L_{{1}}$"
    require_valid((RZ(symbol)[1] * symbol**2)._repr_latex_())


def test_a_number_too_long_for_python_to_print():
    assert (L[1] * 10**5000)._repr_latex_() == f"$1{'0' * 5000} L_{{1}}$"


@pytest.mark.parametrize("step", [lambda k: H[k], lambda k: fc.pulse(L[k] + R[k + 1])])
def test_a_long_sequence_is_cut(step):
    steps = [step(k) for k in range(1, 21)] * 500
    latex = steps[0].then(*steps[1:])._repr_latex_()
    assert latex.endswith(r"\dots$")
    assert len(latex) < 2000
    require_valid(latex)


def test_a_deep_expression_is_cut():
    latex = functools.reduce(lambda inner, _: (inner + 1) ** 2, range(2000), H[1])._repr_latex_()
    assert r"\dots" in latex
    require_valid(latex)


def test_what_ipython_shows():
    code = fc.custom_encoding(wires=2, stabilizers=[fc.Zw[2]], x=[fc.Xw[1]], z=[fc.Zw[1]])
    formatter = DisplayFormatter()
    assert formatter.format(L[1])[0] == {"text/plain": "L[1]", "text/latex": "$L_{1}$"}
    assert formatter.format(CX)[0] == {"text/plain": "<operators such as CX[1,2]>"}
    assert formatter.format(code)[0] == {"text/plain": "<custom encoding: 1 qubits in 2 wires>"}
