"""A random stream of its own for every particle, for compiled code.

A stream is one 64-bit integer (SplitMix64). Each draw returns the next state and a number::

    state = new_stream(seed, particle_index)
    state, kick = normal(state)

What a particle draws depends only on the seed and its index, never on the thread that moves it.
"""

import math

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.errors import InputError

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_TO_UNIT = 2.0**-53

# Marsaglia and Tsang's ziggurat: 256 strips of equal area under exp(−x²/2).
_STRIPS = 256
_TAIL = 3.654152885361009


def _strip_edges() -> np.ndarray:
    height = math.exp(-0.5 * _TAIL**2)
    area = _TAIL * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    edges = [area / height, _TAIL]
    while len(edges) < _STRIPS:
        edges.append(math.sqrt(-2 * math.log(area / edges[-1] + math.exp(-0.5 * edges[-1] ** 2))))
    return np.array([*edges, 0.0])


_EDGES = _strip_edges()
_HEIGHTS = np.exp(-0.5 * _EDGES**2)


def require_seed(seed: object) -> None:
    """Require a seed that :func:`new_stream` can take."""
    if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**63:
        raise InputError(f"seed must be a whole number from 0 to 2**63 - 1, not {seed!r}")


@compiled
def _scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@compiled
def new_stream(seed: int, index: int) -> np.uint64:
    """The first state of the stream of particle `index` under `seed`."""
    return _scramble(_scramble(np.uint64(seed) + _INCREMENT) + np.uint64(index) * _INCREMENT)


@compiled
def uniform(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state, and a number uniform in (0, 1]."""
    state = np.uint64(state) + _INCREMENT
    return state, (float(np.int64(_scramble(state) >> np.uint64(11))) + 1.0) * _TO_UNIT


@compiled
def normal(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state, and a standard normal number."""
    state = np.uint64(state) + _INCREMENT
    bits = _scramble(state)
    strip = int(np.int64(bits & np.uint64(_STRIPS - 1)))
    value = float(np.int64(bits) >> 10) * _TO_UNIT * _EDGES[strip]
    if abs(value) < _EDGES[strip + 1]:
        return state, value
    return _normal_at_edge(state, strip, value)


@compiled
def _normal_at_edge(state: np.uint64, strip: int, value: float) -> tuple[np.uint64, float]:
    # The 1.5 % of draws that need more work; apart, so that `normal` is small enough to inline.
    while abs(value) >= _EDGES[strip + 1]:
        state, first = uniform(state)
        state, second = uniform(state)
        if strip == 0:
            beyond = -math.log(first) / _TAIL
            if -2.0 * math.log(second) > beyond * beyond:
                return state, math.copysign(_TAIL + beyond, value)
            continue
        height = _HEIGHTS[strip] + first * (_HEIGHTS[strip + 1] - _HEIGHTS[strip])
        if height < math.exp(-0.5 * value * value):
            break
        strip = min(int(second * _STRIPS), _STRIPS - 1)
        state, third = uniform(state)
        value = (2.0 * third - 1.0) * _EDGES[strip]
    return state, value
