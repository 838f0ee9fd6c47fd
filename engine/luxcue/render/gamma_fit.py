"""Fits the polynomial that approximates a power in the gamma loop."""

import math
from functools import lru_cache

_LOWEST_GAMMA, _HIGHEST_GAMMA = 2.0, 5.0
_SKEW = 2.9  # errors near zero are multiplied by value^2, so the nodes are moved away from zero


@lru_cache(64)
def gamma_polynomial(gamma: float, terms: int) -> list[float] | None:
    """P, highest power first, such that 1 + (s - 1) P(s) is close to s ^ (2 gamma - 4); None if none is close enough.

    It interpolates at skewed Chebyshev nodes. The form gives exactly 1 at s = 1, so a full value gives full light.
    """
    if not _LOWEST_GAMMA <= gamma <= _HIGHEST_GAMMA:
        return None
    nodes = [math.sin(math.pi / 2 * (k + _SKEW) / (terms + _SKEW)) ** 2 for k in reversed(range(terms))]
    differences = [(node ** (2 * gamma - 4) - 1) / (node - 1) for node in nodes]
    for order in range(1, terms):
        for k in reversed(range(order, terms)):
            differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - order])
    polynomial = [differences[-1]]
    for node, difference in zip(reversed(nodes[:-1]), reversed(differences[:-1]), strict=True):
        polynomial = [
            a - node * b for a, b in zip([*polynomial, difference], [0.0, *polynomial], strict=True)
        ]
    return polynomial
