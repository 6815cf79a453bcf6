"""Families from applications, from their definitions, with seeded random data.

Each takes a size and the dice, and gives its polynomials. Its variables are those that they use.
"""

import itertools
import math
import random
from collections.abc import Callable

from polynomials import Polynomial, constant, minus, plus, power, times, total, variable


def word(dice: random.Random) -> Polynomial:
    return constant(dice.randrange(1, 1 << 30))


def dense(variables: int, degree: int, bound: int, dice: random.Random) -> Polynomial:
    monomials = (m for d in range(degree + 1) for m in itertools.combinations_with_replacement(range(variables), d))
    return total((dice.randint(-bound, bound), monomial) for monomial in monomials)


def derivative(polynomial: Polynomial, index: int) -> Polynomial:
    def without(monomial: tuple[int, ...]) -> tuple[int, ...]:
        place = monomial.index(index)
        return monomial[:place] + monomial[place + 1 :]

    return total((c * m.count(index), without(m)) for m, c in polynomial.items() if index in m)


def mimc(rounds: int, dice: random.Random) -> list[Polynomial]:
    """Key recovery for MiMC (Albrecht et al., 2016). The key is the last variable."""
    key, states = variable(rounds - 1), [word(dice), *map(variable, range(rounds - 1))]
    outputs = [*states[1:], minus(word(dice), key)]
    return [minus(power(plus(state, key, word(dice)), 3), output) for state, output in zip(states, outputs, strict=True)]


def anemoi(rounds: int, dice: random.Random) -> list[Polynomial]:
    """Zero input and output words for rounds of the closed Flystel (Bouvier et al., 2023), with cubes."""
    x, y, equations = constant(0), variable(2 * rounds), []
    for k in range(rounds):
        u, v = variable(2 * k), variable(2 * k + 1)
        x, y = plus(x, x, y, word(dice)), plus(x, y, word(dice))
        cube = power(minus(y, v), 3)
        equations.append(minus(plus(cube, times(constant(7), y, y)), x))
        equations.append(minus(plus(cube, times(constant(7), v, v), word(dice)), u))
        x, y = u, v
    return [*equations, plus(x, x, y)]


def curve(degree: int, dice: random.Random) -> list[Polynomial]:
    """The critical points of a dense plane curve."""
    f = dense(2, degree, 99, dice)
    return [f, derivative(f, 0)]


def eigen(size: int, dice: random.Random) -> list[Polynomial]:
    """The eigenpairs of a tridiagonal matrix."""
    rows = (
        total([(dice.randint(-9, 9), [i]), (-1, [i, size]), *((1, [j]) for j in (i - 1, i + 1) if 0 <= j < size)])
        for i in range(size)
    )
    return [*rows, minus(variable(0), constant(1))]


def phospho(sites: int, dice: random.Random) -> list[Polynomial]:
    """Steady states of sequential phosphorylation (Wang and Sontag, 2008)."""
    c, d, s, e, f = range(sites), range(sites, 2 * sites), range(2 * sites, 3 * sites + 1), 3 * sites + 1, 3 * sites + 2

    def rate() -> int:
        return dice.randint(1, 9999)

    equations = []
    for i in range(sites):
        equations.append(total([(rate(), [s[i], e]), (-rate(), [c[i]])]))
        equations.append(total([(rate(), [s[i + 1], f]), (-rate(), [d[i]])]))
        equations.append(total([(rate(), [c[i]]), (-rate(), [d[i]])]))
    totals = ([e, *c], [f, *d], [*s, *c, *d])
    return [*equations, *(total([*((1, [i]) for i in species), (-rate(), [])]) for species in totals)]


def kuramoto(nodes: int, dice: random.Random) -> list[Polynomial]:
    """Equilibria of coupled oscillators on a complete graph, in sines and cosines. One angle is zero."""
    free = range(nodes - 1)
    weights = {pair: dice.randint(1, 99) for pair in itertools.combinations(free, 2)}

    def balance(i: int) -> Polynomial:
        couplings = ((weights[min(i, j), max(i, j)], j) for j in free if j != i)
        terms = (term for w, j in couplings for term in ((w, [2 * i + 1, 2 * j]), (-w, [2 * i, 2 * j + 1])))
        return total([*terms, (-dice.randint(1, 99), [2 * i]), (dice.randint(-50, 50), [])])

    return [*(total([(1, [2 * i] * 2), (1, [2 * i + 1] * 2), (-1, [])]) for i in free), *map(balance, free)]


def distance(variables: int, dice: random.Random) -> list[Polynomial]:
    """Critical points of the distance to a quartic hypersurface, with a Lagrange multiplier."""
    f, multiplier = dense(variables, 4, 99, dice), variable(variables)
    gradient = (times(multiplier, derivative(f, i)) for i in range(variables))
    return [f, *(plus(part, variable(i), constant(dice.randint(-99, 99))) for i, part in enumerate(gradient))]


def network(size: int, dice: random.Random) -> list[Polynomial]:
    """Sparse linear equations, and four sparse quadrics."""

    def sparse(own: int, degree: int) -> Polynomial:
        others = ((dice.randint(1, 9), dice.sample(range(size), degree)) for _ in range(4))
        return total([(dice.randint(1, 9), [own]), *others, (dice.randint(-9, 9), [])])

    return [sparse(i, 1 if i < size - 4 else 2) for i in range(size)]


def colouring(vertices: int, dice: random.Random) -> list[Polynomial]:
    """The three-colourings of a random graph that has one (Bayer, 1982)."""
    pairs = [(i, j) for i, j in itertools.combinations(range(vertices), 2) if (i - j) % 3]
    edges = (total([(1, [i, i]), (1, [i, j]), (1, [j, j])]) for i, j in dice.sample(pairs, 2 * vertices + 4))
    return [*(total([(1, [i] * 3), (-1, [])]) for i in range(vertices)), minus(variable(0), constant(1)), *edges]


def wilkinson(degree: int, _: random.Random) -> list[Polynomial]:
    return [times(*(minus(variable(0), constant(root + 1)) for root in range(degree)))]


def chebyshev(degree: int, _: random.Random) -> list[Polynomial]:
    def coefficient(k: int) -> int:
        return int((-1) ** k * (degree * math.comb(degree - k, k) << (degree - 2 * k)) // (2 * (degree - k)))

    return [total((coefficient(k), [0] * (degree - 2 * k)) for k in range(degree // 2 + 1))]


def mignotte(degree: int, _: random.Random) -> list[Polynomial]:
    return [minus(power(variable(0), degree), times(constant(2), power(total([(101, [0]), (-1, [])]), 2)))]


FAMILIES: dict[str, Callable[[int, random.Random], list[Polynomial]]] = {
    family.__name__: family
    for family in (mimc, anemoi, curve, eigen, phospho, kuramoto, distance, network, colouring, wilkinson, chebyshev, mignotte)
}
# The others are over Q, and these last with their real solutions.
MODULAR = {"mimc", "anemoi", "colouring"}
REAL = {"curve", "wilkinson", "chebyshev", "mignotte"}
