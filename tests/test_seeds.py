"""A seed gives the same draws in every release, so that a published simulation can be repeated.

The expected draws come from O'Neill's PCG generators, written out here in whole numbers.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import contestdesign as cd

#: Each block of this many draws has a generator of its own.
BLOCK = 2**15
UNIFORM = cd.Distribution.uniform()
every_seed = pytest.mark.parametrize("seed", [0, 1, 2026, 2**64 - 1])


def rotated(word, by, bits):
    return (word >> by | word << (bits - by)) % 2**bits


def pcg32(state):
    """The 64-bit LCG with the output XSH RR."""
    while True:
        state = (state * 6364136223846793005 + 11634580027462260723) % 2**64
        yield rotated(((state >> 18 ^ state) >> 27) % 2**32, state >> 59, 32)


def pcg64(seed):
    """The 128-bit MCG with the output XSL RR. Four words of `pcg32` make its state."""
    words = pcg32(seed)
    state = sum(next(words) << 32 * i for i in range(4)) | 1
    while True:
        state = state * 0x2360ED051FC65DA44385DF649FCCF645 % 2**128
        yield rotated((state >> 64 ^ state) % 2**64, state >> 122, 64)


def uniforms(seed, count, block):
    key, draws = next(pcg64(seed)), []
    for index, start in enumerate(range(0, count, block)):
        words = pcg64((key + index) % 2**64)
        draws += [(next(words) >> 11) / 2**53 for _ in range(min(block, count - start))]
    return np.array(draws)


@every_seed
def test_the_stream_of_sample(seed):
    u = uniforms(seed, BLOCK + 10, BLOCK)
    assert_allclose(UNIFORM.sample(len(u), seed), u, rtol=0, atol=1e-15)
    assert_allclose(cd.Distribution.power(2).sample((2, 3), seed), np.sqrt(u[:6]).reshape(2, 3))


@every_seed
def test_the_stream_of_simulate(seed):
    # A block holds whole rounds, which for three players is one draw more.
    v = uniforms(seed, 3 * 11_000, BLOCK + 1).reshape(-1, 3)
    played = cd.RankOrderContest(UNIFORM, 3, [1]).simulate(len(v), seed)
    assert_allclose(played.abilities, v, rtol=0, atol=1e-15)
    assert_allclose(played.outputs, 2 / 3 * v**3, rtol=0, atol=1e-12)
    assert np.array_equal(played.prizes, v == v.max(axis=1, keepdims=True))
