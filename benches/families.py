"""The classical benchmark families and random dense systems, from their formulas, and the text of any family."""

import itertools
import random
import re
from collections import Counter
from collections.abc import Callable
from fractions import Fraction

import applied
from polynomials import Polynomial, total


def katsura(n: int) -> list[Polynomial]:
    span = range(1 - n, n)
    quadrics = [total([*((1, [abs(i), abs(m - i)]) for i in span if m - i in span), (-1, [m])]) for m in range(n - 1)]
    return [total([*((1, [abs(i)]) for i in span), (-1, [])]), *quadrics]


def cyclic(n: int) -> list[Polynomial]:
    sums = [total((1, [j % n for j in range(i, i + k)]) for i in range(n)) for k in range(1, n)]
    return [*sums, total([(1, range(n)), (-1, [])])]


def eco(n: int) -> list[Polynomial]:
    def cubic(k: int) -> Polynomial:
        return total([*((1, [i, i + k, n - 1]) for i in range(n - 1 - k)), (1, [k - 1, n - 1]), (-k, [])])

    return [*map(cubic, range(1, n)), total([*((1, [i]) for i in range(n - 1)), (1, [])])]


def noon(n: int) -> list[Polynomial]:
    return [total([*((10, [i, j, j]) for j in range(n) if j != i), (-11, [i]), (10, [])]) for i in range(n)]


def reimer(n: int) -> list[Polynomial]:
    return [total([*((2 * (-1) ** i, [i] * k) for i in range(n)), (-1, [])]) for k in range(2, n + 2)]


def chandra(n: int) -> list[Polynomial]:
    """Chandrasekhar's H-equation, with c = 0.51234."""
    c = Fraction(51234, 100000)

    def quadric(i: int) -> Polynomial:
        products = ((-c * Fraction(i + 1, i + j + 2), [i, j]) for j in range(n - 1))
        return total([*products, (2 * n - c, [i]), (-2 * n, [])])

    return list(map(quadric, range(n)))


def dense(n: int) -> list[Polynomial]:
    """Quadrics with random coefficients of 8 bits."""
    dice = random.Random(n)
    monomials = [m for degree in range(3) for m in itertools.combinations_with_replacement(range(n), degree)]
    return [total((dice.randint(-127, 127), monomial) for monomial in monomials) for _ in range(n)]


FAMILIES: dict[str, Callable[[int], list[Polynomial]]] = {
    family.__name__: family for family in (katsura, cyclic, eco, noon, reimer, chandra, dense)
}


def spell(polynomial: Polynomial, p: int) -> str:
    def term(monomial: tuple[int, ...], coefficient: int) -> str:
        powers = (f"*x{v + 1}" + (f"^{e}" if e > 1 else "") for v, e in Counter(monomial).items())
        return f"{coefficient % p if p else coefficient:+}" + "".join(powers)

    return "".join(term(*entry) for entry in polynomial.items()).lstrip("+") or "0"


def text(name: str, p: int) -> str:
    """A system such as `katsura10`, or `katsura10-shuffled` with its variables and equations in a random order."""
    match = re.fullmatch(r"([a-z]+)(\d+)(-shuffled)?", name)
    if not match or match[1] not in FAMILIES | applied.FAMILIES:
        raise ValueError(f"{name} is not one of {', '.join([*FAMILIES, *applied.FAMILIES])} followed by a size")
    family, size = match[1], int(match[2])
    system = FAMILIES[family](size) if family in FAMILIES else applied.FAMILIES[family](size, random.Random(size))
    names = [f"x{i + 1}" for i in sorted({i for polynomial in system for monomial in polynomial for i in monomial})]
    polynomials = [spell(polynomial, p) for polynomial in system]
    if match[3]:
        dice = random.Random(name)
        dice.shuffle(names)
        dice.shuffle(polynomials)
    return f"{','.join(names)}\n{p}\n" + ",\n".join(polynomials) + "\n"
