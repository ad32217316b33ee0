"""Random numbers of the language. Each comes as twins: two spellings of one value."""

import re
from typing import NamedTuple

SYMBOLS = ("a", "b", "theta", "gamma")
_SHARE_ASSUMED = 0.95


class Twins(NamedTuple):
    left: str
    right: str


def alike(text):
    return Twins(text, text)


def bracketed(text):
    outline = text
    while "(" in outline or "[" in outline:
        outline = re.sub(r"[(\[][^()\[\]]*[)\]]", "", outline)
    return text if re.fullmatch(r"[\w.]*", outline) else f"({text})"


def fill(identity, *parts):
    """Twins from `left = right`, or from one form for both. {0}, {1}, … stand for the parts."""
    left, _, right = identity.partition(" = ")
    parts = [part if isinstance(part, Twins) else alike(str(part)) for part in parts]

    def write(form, texts):
        # Brackets or commas around a whole argument make more brackets needless.
        form = re.sub(r"(?<=[(\[])\{(\d)\}(?=[,)\]])", lambda m: texts[int(m[1])], form)
        return form.format(*map(bracketed, texts))

    return Twins(
        write(left, [part.left for part in parts]),
        write(right or left, [part.right for part in parts]),
    )


_RATIONALS = ("1", "2", "-1", "3", "1/2 = 0.5", "-1/3", "3/4 = 75e-2", "2 = 8^(1/3)", "1/4 = 2^-2")
_IRRATIONALS = (
    "sqrt(2) = 2*cos(pi/4)",
    "sqrt(3) = 3^(1/2)",
    "cos(pi/5) = (1 + sqrt(5))/4",
    "cos(pi/8) = sqrt(2 + sqrt(2))/2",
    "sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)",
    "1/(1 - sqrt(2)) = -1 - sqrt(2)",
    "2^(2/3) = 4^(1/3)",
    "pi",
    "exp(1) = exp(1/2)^2",
    "sin(1) = cos(pi/2 - 1)",
)
_COMPLEX = (
    "I = sqrt(-1)",
    "-I = 1/I",
    "1 + I = sqrt(2*I)",
    "exp(I*pi/4) = (1 + I)/sqrt(2)",
    "exp(2*I*pi/3) = (-1)^(2/3)",
    "(-8)^(1/3) = 1 + sqrt(3)*I",
    "sqrt(3 - 4*I) = 2 - I",
    "(3 + 4*I)/5",
)
_HIDDEN_ZEROS = (
    "4*cos(pi/5) - 1 - sqrt(5)",
    "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
    "sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))",
    "exp(4*cos(pi/5) - 1) - exp(sqrt(5))",
    "exp(sqrt(3 + 2*sqrt(2))) - exp(1 + sqrt(2))",
    "sin(sqrt(6 + 2*sqrt(5))) - sin(1 + sqrt(5))",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
    "sqrt(4*cos(pi/5)) - sqrt(1 + sqrt(5))",
    "1 + exp(I*pi)",
    "sin({0})^2 + cos({0})^2 - 1",
    "({0} + 1)^2 - {0}^2 - 2*{0} - 1",
)
_ANGLES = ("pi/2", "pi/4", "-pi/2", "pi", "pi/3", "3*pi/4", "2*pi", "pi/8", "0", "1")
_SYMBOLIC_ANGLES = ("{0}", "{0}", "-{0}", "2*{0} = {0} + {0}", "{0}/2", "{0} + {1}", "{0} + pi/2")
_REAL_FORMS = (
    "{0} + {1} = {1} + {0}",
    "{0} - {1} = -({1} - {0})",
    "{0}*{1} = {1}*{0}",
    "{0}^2 = {0}*{0}",
    "({0} + 1)*{1} = {0}*{1} + {1}",
    "sqrt({0}^2) = sqrt((-{0})^2)",
    "sqrt(1 + {0}^2) = (1 + {0}^2)^(1/2)",
)
_REAL_OF_ANGLES = (
    "cos({0}) = cos(-{0})",
    "sin({0}) = cos({0} - pi/2)",
    "sin(2*{0}) = 2*sin({0})*cos({0})",
    "1 + cos({0}) = 2*cos({0}/2)^2",
    "exp({0}) = 1/exp(-{0})",
    "sqrt(exp({0})) = exp({0}/2)",
    "cos(I*{0}) = (exp({0}) + exp(-{0}))/2",
)
_PHASES = (
    "exp(I*{0}) = cos({0}) + I*sin({0})",
    "exp(-I*{0}) = dag(exp(I*{0}))",
    "exp(I*{0})^-2 = exp(-2*I*{0})",
    "sqrt(exp(I*{0}))",
)
# The last three are false on one side of the cut.
_COMPLEX_FORMS = (
    "{0}*{1} = {1}*{0}",
    "{0} + {1} = {1} + {0}",
    "dag({0}*{1}) = dag({0})*dag({1})",
    "sqrt({0})^2 = {0}",
    "{0}^(3/2) = {0}*sqrt({0})",
    "{0}^(1/3)",
    "sqrt({0}^2) = {0}",
    "sqrt({0})*sqrt({1}) = sqrt({0}*{1})",
    "dag(sqrt({0})) = sqrt(dag({0}))",
)
_QUOTIENTS = ("{0}/{1} = {0}*{1}^-1", "{0}*{1}/{1} = {0}", "{1}^(-1/2) = 1/sqrt({1})")


class Numbers:
    """`statements` gathers the `assume` and `let` lines that the drawn text needs."""

    def __init__(self, random):
        self.random = random
        self.symbols = random.sample(SYMBOLS, random.choice((0, 0, 0, 1, 1, 2)))
        self.statements = []

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, identities, *parts):
        return fill(self.random.choice(identities), *parts)

    def one_of(self, *weighted):
        """Calls one of the functions, each of which follows its weight."""
        return self.random.choices(weighted[1::2], weighted[::2])[0]()

    def symbol(self):
        return alike(self.random.choice(self.symbols)) if self.symbols else self.pick(_RATIONALS)

    def assume_nonzero(self, text):
        """Mostly, and only if it has symbols."""
        if set(re.findall(r"\w+", text)) & set(self.symbols) and self.chance(_SHARE_ASSUMED):
            self.statements.append(f"assume {text} != 0")

    def hidden_zero(self):
        return self.pick(_HIDDEN_ZEROS, self.symbol())

    def _disguised(self, twins):
        if not self.chance(0.04):
            return twins
        forms = (
            "{0} + {1} = {0}",
            "{0} = {0} - {1}",
            "{0}*exp({1}) = {0}",
            "{0} + sqrt({1}) = {0}",
        )
        return self.pick(forms, twins, self.hidden_zero())

    def angle(self):
        if self.symbols and self.chance(0.7):
            return self._disguised(self.pick(_SYMBOLIC_ANGLES, self.symbol(), self.symbol()))
        return self._disguised(self.pick(_ANGLES))

    def real(self, depth=1):
        twins = self.one_of(
            *(8, lambda: self.pick(_RATIONALS)),
            *(2, lambda: self.pick(_IRRATIONALS)),
            *(6, self.symbol),
            *(0.3, self.hidden_zero),
            *(2 * depth, lambda: self.pick(_REAL_OF_ANGLES, self.angle())),
            *(3 * depth, lambda: self.pick(_REAL_FORMS, self.real(depth - 1), self.real(0))),
        )
        return self._disguised(twins)

    def phase(self):
        return (
            self.pick(_PHASES, self.angle()) if self.chance(0.4) else self.pick(("-1", "I", "-I"))
        )

    def number(self, depth=1):
        def nested(forms, second):
            return self.pick(forms, self.number(depth - 1), second())

        return self.one_of(
            *(5, lambda: self.real(min(depth, 1))),
            *(2, lambda: self.pick(_COMPLEX)),
            *(2, self.phase),
            *(2 * depth**2, lambda: nested(_COMPLEX_FORMS, lambda: self.number(0))),
            *(depth**2, lambda: nested(_QUOTIENTS, lambda: self.divisor(depth - 1))),
        )

    def divisor(self, depth=0):
        twins = self.number(depth)
        self.assume_nonzero(twins.left)
        return twins
