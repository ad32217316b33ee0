"""Random operators and encodings of the language, as twins: two spellings of one operator."""

import itertools

from tests.audit.draw_numbers import Numbers, Twins, alike, bracketed, fill
from tests.audit.register import code_operators

# {0} is the qubit, {1} and {2} are its X and Z on the wires, and {3} is an angle.
_ONE_QUBIT = (
    *("Id[{0}] = 1", "X[{0}] = {1}", "Z[{0}] = {2}", "Y[{0}] = I*{1}*{2}"),
    *("X[{0}] = H[{0}]*Z[{0}]*H[{0}]", "Y[{0}] = I*X[{0}]*Z[{0}]", "Z[{0}] = S[{0}]^2"),
    *("H[{0}]", "H[{0}] = ({1} + {2})/sqrt(2)", "H[{0}] = Z[{0}] then RY(pi/2)[{0}]"),
    *("S[{0}] = T[{0}]^2", "S[{0}] = matrix([[1, 0], [0, I]])[{0}]", "Sdg[{0}] = S[{0}]^-1"),
    *("T[{0}] = exp(I*pi/8)*RZ(pi/4)[{0}]", "Tdg[{0}] = dag(T[{0}])"),
    *("RX({3})[{0}] = exp(-I*{3}*X[{0}]/2)", "RY({3})[{0}] = S[{0}]*RX({3})[{0}]*Sdg[{0}]"),
    *("RZ({3})[{0}] = cos({3}/2) - I*sin({3}/2)*{2}", "RZ({3})[{0}] = RZ(-{3})[{0}]†"),
)
_TWO_QUBITS = (
    "CX[{0},{1}] = H[{1}]*CZ[{0},{1}]*H[{1}]",
    "CX[{0},{1}] = matrix([[1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0]])[{1},{0}]",
    "CX[{0},{1}]",
    "CY[{0},{1}] = Sdg[{1}] then CX[{0},{1}] then S[{1}]",
    "CZ[{0},{1}] = CZ[{1},{0}]",
    "CZ[{0},{1}] = (1 + Z[{0}] + Z[{1}] - Z[{0}]*Z[{1}])/2",
    "SWAP[{0},{1}] = CX[{0},{1}]*CX[{1},{0}]*CX[{0},{1}]",
)
_ON_A_WIRE = (
    *("g[{0}] = (L[{0}] - I*R[{0}])/2", "gd[{0}] = dag(g[{0}])", "R[{0}] = I*(g[{0}] - gd[{0}])"),
    *("Xw[{0}] = -I*Yw[{0}]*Zw[{0}]", "Yw[{0}] = Yw[{0}]^-1", "L[{0}] = L[2*{0}/2]"),
)
_DIAGONAL = (
    "Zw[{0}] = -I*L[{0}]*R[{0}]",
    "Zw[{0}] = 2*gd[{0}]*g[{0}] - 1",
    "1 + Zw[{0}] = 2*gd[{0}]*g[{0}]",
    "g[{0}]*gd[{0}] = (1 - Zw[{0}])/2",
    "2 + Zw[{0}]",
)
_BRAIDS = (
    "braid({0}, {1}) = pulse({0} + {1}) then pulse({0})",
    "braid({0}, {1}) = braid({1}, {0})^-1",
    "braid({0}, {1}) = exp(pi/4*{0}*{1})",
    "braid({0}, {1}) = braid(-{1}, {0})",
    "{0}*{1} = -{1}*{0}",
    "pulse({0}) then pulse(cos({2})*{0} + sin({2})*{1}) = exp({2}*{1}*{0})",
)
_OF_UNITARIES = (
    *("{0}^2 = {0}*{0}", "{0}^-1 = dag({0})", "{0}^3 = {0}^4*{0}^-1", "{0}^0 = 1", "-{0}"),
    *("dag({0}*{1}) = dag({0}) then dag({1})", "{0} = {1}*dag({1})*{0}", "{0}^-2 = dag({0}^2)"),
    "{0} then {1} = {1}*{0}",
)
_OF_OPERATORS = (
    "{0} + {1} = {1} + {0}",
    "{0}*({1} - 1) = {0}*{1} - {0}",
    "{0} + {2}*{1} = {1}*{2} + {0}",
    "({0} + {1})^2 = {0}^2 + {0}*{1} + {1}*{0} + {1}^2",
    "dag({2}*{0}) = dag({2})*dag({0})",
)
# {0} and {1} anticommute and square to 1.
_FUNCTIONS = (
    "exp(I*{2}*{0}) = cos({2}) + I*sin({2})*{0}",
    "exp({2}*{0}) = dag(exp(-{2}*{0}))^-1",
    "exp(I*{2}*({0} + 1)) = exp(I*{2})*exp(I*{2}*{0})",
    "exp({3}*({0} + I*{1})) = 1 + {3}*({0} + I*{1})",
    "exp(I*({2}*{0} + {3}*{1})) = {0}*exp(I*({2}*{0} - {3}*{1}))*{0}",
    "({0} + {3}*{1})^-1 = ({0} + {3}*{1})/(1 + {3}^2)",
    "(1 + I*{3}*{0})^-1 = (1 - I*{3}*{0})/(1 + {3}^2)",
)


def _end(index):
    return f"{'LR'[index % 2]}[{index // 2 + 1}]"


def _anticommute(a, b):
    return (len(a) * len(b) - len(a & b)) % 2 == 1


def _hermitian(ends):
    factors = ["I"] if len(ends) % 4 in (2, 3) else []
    return "*".join([*factors, *map(_end, sorted(ends))])


def _custom_encoding(random, wires):
    """The wires' own X and Z, as sets of Majoranas, after random Clifford transvections."""
    x = [set(range(2 * k + 1)) for k in range(wires)]
    z = [{2 * k, 2 * k + 1} for k in range(wires)]
    for _ in range(random.randrange(5)):
        axis = set(random.sample(range(2 * wires), min(random.choice((2, 2, 3, 4)), 2 * wires)))
        x, z = ([v ^ axis if _anticommute(v, axis) else v for v in group] for group in (x, z))
    qubits = random.randint(1, max(1, wires - 1))
    order = random.sample(range(wires), wires)

    def listed(group, places):
        return ", ".join(random.choice(("", "", "-")) + _hermitian(group[k]) for k in places)

    lists = listed(z, order[qubits:]), listed(x, order[:qubits]), listed(z, order[:qubits])
    return "custom(stabilizers = [{}], x = [{}], z = [{}])".format(*lists)


class Operators(Numbers):
    """If `on_code`, what is drawn keeps the code space, except for `pulse` and `on_a_wire`."""

    def __init__(self, random, *, on_code, encoding=None):
        super().__init__(random)
        self.on_code = on_code
        self.encoding = encoding or random.choice(("parity", "parity", "tetron", "custom"))
        self.wires = random.choice((2, 2, 3, 3, 3, 4) if on_code else (1, 2, 2, 3, 3, 4))
        if self.encoding == "tetron":
            self.wires += self.wires % 2
        elif self.encoding == "custom":
            self.encoding = _custom_encoding(random, self.wires)
        self.stabilizers, self.x, self.z = code_operators(self.wires, self.encoding)
        self._names = (f"U{count}" for count in itertools.count(1))

    def wire(self):
        return self.random.randint(1, self.wires)

    def qubit(self):
        return self.random.randint(1, len(self.x))

    def ends(self, count, among=None):
        among = among or range(2 * self.wires)
        return list(map(_end, self.random.sample(among, min(count, len(among)))))

    def chain(self, steps):
        """The product of steps in time order. Each twin is written with `*` or with `then`."""

        def write(texts):
            if self.chance(0.5):
                return " * ".join(map(bracketed, reversed(texts)))
            return " then ".join(f"({text})" if " then " in text else text for text in texts)

        return Twins(*map(write, zip(*steps, strict=True))) if steps[1:] else steps[0]

    def named(self, twins):
        """Now and then the left twin is moved into a `let`, with one index as its argument."""
        if not self.chance(0.08):
            return twins
        name = next(self._names)
        if "[1]" in twins.left and self.chance(0.5):
            self.statements.append(f"let {name}(i) = {twins.left.replace('[1]', '[i - 1]')}")
            return Twins(f"{name}(2)", twins.right)
        self.statements.append(f"let {name} = {twins.left}")
        return Twins(name, twins.right)

    def pulse(self, among=None):
        ends = self.ends(self.random.choice((1, 2, 2, 2, 3)), among)
        if self.chance(0.7):
            drive = alike(self.random.choice((" + ", " - ")).join(ends))
        elif self.chance(0.3):
            drive = fill("cos({0})*{1} + sin({0})*{2}", self.angle(), *self.ends(2, among))
        else:
            amplitudes = [self.real(self.chance(0.3)) for _ in ends]
            if not any(amplitude.left.isdigit() for amplitude in amplitudes):
                self.assume_nonzero(" + ".join(fill("{0}^2", c).left for c in amplitudes))
            terms = [fill("{0}*{1}", *pair) for pair in zip(amplitudes, ends, strict=True)]
            drive = Twins(*map(" + ".join, zip(*terms, strict=True)))
        forms = ("pulse({0})", "pulse({0}) = pulse(2*{0})", "pulse({0}) = -pulse(-{0})")
        return self.pick(forms, drive)

    def on_a_wire(self):
        return self.pick(_ON_A_WIRE, self.wire())

    def gate(self):
        if len(self.x) > 1 and self.chance(0.3):
            return self.pick(_TWO_QUBITS, *self.random.sample(range(1, len(self.x) + 1), 2))
        qubit = self.qubit()
        return self.pick(_ONE_QUBIT, qubit, self.x[qubit - 1], self.z[qubit - 1], self.angle())

    def observables(self):
        """Two that anticommute."""
        if self.on_code:
            q = self.qubit()
            pool = (f"X[{q}]", f"Y[{q}]", f"Z[{q}]")
            pool = pool if self.chance(0.7) else (self.x[q - 1], self.z[q - 1])
            first, second = self.random.sample(pool, 2)
            is_joint = q < len(self.x) and self.chance(0.2)
            return f"{first}*Z[{q + 1}]" if is_joint else first, second
        if self.wires == 1 or self.chance(0.5):
            wire = self.wire()
            return [f"{axis}w[{wire}]" for axis in self.random.sample("XYZ", 2)]
        a, b, c = self.ends(3)
        return (a, b) if self.chance(0.2) else (f"I*{a}*{b}", f"I*{a}*{c}")

    def _even_pulses(self):
        if self.on_code and self.encoding.startswith("custom"):
            return alike(self.random.choice([*self.stabilizers, *self.x, *self.z]))
        among = None
        if self.on_code and self.encoding == "tetron":
            first = 4 * (self.qubit() - 1)
            among = range(first, first + 4)
        if self.chance(0.6):
            return self.pick(_BRAIDS, *self.ends(2, among), self.angle())
        return self.chain([self.pulse(among), self.pulse(among)])

    def unitary(self, depth=1):
        twins = self.one_of(
            *(6, self.gate if self.on_code else self.pulse),
            *(3, self._even_pulses),
            *(0.5, self.phase),
            *(1.5 * depth, lambda: self.pick(_OF_UNITARIES, self.unitary(0), self.unitary(0))),
        )
        return self.named(twins)

    def _matrix(self):
        entries = [self.number(0) if self.chance(0.6) else "0" for _ in range(4)]
        identity = (
            "matrix([[{0}, {1}], [{2}, {3}]])[{4}] = X[{4}]*matrix([[{2}, {3}], [{0}, {1}]])[{4}]"
        )
        return fill(identity, *entries, self.qubit())

    def diagonal(self):
        if self.on_code and self.encoding.startswith("custom"):
            return fill("1 + {0}", self.random.choice([*self.stabilizers, *self.z]))
        return self.pick(_DIAGONAL, self.wire())

    def operator(self, depth=1):
        def combined():
            return self.pick(_OF_OPERATORS, self.operator(0), self.operator(0), self.number(0))

        twins = self.one_of(
            *(5, lambda: self.unitary(depth)),
            *(1 if self.on_code else 3, self._matrix if self.on_code else self.on_a_wire),
            *(1, self.diagonal),
            *(1, lambda: self.pick(_FUNCTIONS, *self.observables(), self.angle(), self.real(0))),
            *(0.5, self.divisor),
            *(0.5 * depth, lambda: fill("{0}/{1} = {1}^-1*{0}", self.operator(0), self.divisor())),
            *(2 * depth, combined),
        )
        return self.named(twins)
