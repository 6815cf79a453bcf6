"""A polynomial maps each monomial, a sorted tuple of variable indices, to its integer coefficient."""

import functools
import math
from collections.abc import Iterable
from fractions import Fraction

Polynomial = dict[tuple[int, ...], int]


def total(terms: Iterable[tuple[int | Fraction, Iterable[int]]]) -> Polynomial:
    """Adds up like terms and clears the denominators."""
    sums: dict[tuple[int, ...], Fraction] = {}
    for coefficient, variables in terms:
        monomial = tuple(sorted(variables))
        sums[monomial] = sums.get(monomial, Fraction(0)) + coefficient
    scale = math.lcm(*(value.denominator for value in sums.values()))
    return {monomial: int(value * scale) for monomial, value in sums.items() if value}


def constant(value: int) -> Polynomial:
    return total([(value, [])])


def variable(index: int) -> Polynomial:
    return {(index,): 1}


def plus(*parts: Polynomial) -> Polynomial:
    return total((coefficient, monomial) for part in parts for monomial, coefficient in part.items())


def times(*factors: Polynomial) -> Polynomial:
    def product(a: Polynomial, b: Polynomial) -> Polynomial:
        return total((c * d, m + n) for m, c in a.items() for n, d in b.items())

    return functools.reduce(product, factors)


def minus(a: Polynomial, b: Polynomial) -> Polynomial:
    return plus(a, times(constant(-1), b))


def power(base: Polynomial, exponent: int) -> Polynomial:
    return times(*[base] * exponent)
