"""The algebra, against schoolbook versions."""

import random
from collections import Counter

import numpy as np
import pytest

import starshift
from starshift import poly
from starshift._wide import FIRST_MODULUS

STEPS = [1, 2**100, 2**300, FIRST_MODULUS * 4]


def vector(dice, step):
    return [(dice.randrange(-9, 9) * step + dice.randrange(3), dice.randrange(-(2**200), 2**200)) for _ in range(12)]


@pytest.mark.parametrize("cyclic", [None, 7, 2**125, 2**301 + 1])
@pytest.mark.parametrize("step", STEPS)
def test_convolutions(step, cyclic):
    dice, expected = random.Random(1), Counter()
    x, y = vector(dice, step), vector(dice, step)
    wrap = lambda index: index % cyclic if cyclic else index  # noqa: E731
    for i, a in x:
        for j, b in y:
            expected[wrap(i + j)] += a * b
    assert list(starshift.convolve(x, y, cyclic=cyclic).items()) == sorted(expected.items())
    wanted = [index for index, _ in vector(dice, step)] + [FIRST_MODULUS + x[0][0] + y[0][0]]
    assert starshift.convolve(x, y, at=wanted, cyclic=cyclic) == {index: expected[wrap(index)] for index in wanted}


@pytest.mark.parametrize("engine", ["auto", "direct", "folded", "scaling"])
@pytest.mark.parametrize("step", STEPS)
def test_sumsets_and_three_sums(step, engine):
    dice = random.Random(2)
    a, b, c = ({index - 1 for index, _ in vector(dice, step)} for _ in range(3))
    assert starshift.sumset(a, b, engine=engine) == Counter(i + j for i in a for j in b)
    triples = [(i, j, k) for i in a for j in b for k in c if i + j + k == 0]
    expected = [
        {each: sum(triple[at] == each for triple in triples) for each in own} for at, own in enumerate([a, b, c])
    ]
    assert triples and list(starshift.three_sum(a, b, c, engine=engine)) == expected


def test_terms_that_cancel_are_left_out_and_arrays_are_taken():
    assert starshift.convolve({0: 1, 2**200: 1}, {0: 1, 2**200: -1}) == {0: 1, 2**201: -1}
    assert starshift.convolve(np.array([[1, 2**62]]), np.array([[2, 4]], "uint8")) == {3: 2**64}


@pytest.mark.parametrize("both", [False, True])
def test_wildcards(both):
    dice = random.Random(3)
    pattern, text = "a*ba*", "".join(dice.choices("ab*", k=300))
    agrees = lambda own, other: own in ("*", other) or both and other == "*"  # noqa: E731
    expected = [at for at in range(296) if all(map(agrees, pattern, text[at:]))]
    assert [at for run in starshift.wildcard(pattern, text, text_wildcards=both) for at in run] == expected != []
    assert starshift.wildcard([2**99, None], {5: 2**99, 7: 1}, text_length=2**63) == [range(5, 6)]


@pytest.mark.parametrize("prime", [2, 65537, 2**64 - 59, 2**127 - 1])
def test_polynomials(prime):
    dice = random.Random(4)
    a, b = ([dice.randrange(-(2**130), 2**130) for _ in range(count)] for count in (150, 90))
    assert poly.product(a, b, prime) == [
        value % prime for value in np.convolve(np.array(a, object), np.array(b, object))
    ]
    points = range(min(prime, 150))
    values = [
        sum(term * pow(point, power, prime) for power, term in enumerate(a[: len(points)])) % prime for point in points
    ]
    assert poly.evaluate(a[: len(points)], points, prime) == values
    assert poly.interpolate(points, values, prime) == [term % prime for term in a[: len(points)]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: poly.product([1], [1], 15), "prime"),
        (lambda: poly.product([1], [1], -7), "prime"),
        (lambda: poly.interpolate([1, 8], [1, 2], 7), "distinct|equal|repeat"),
        (lambda: starshift.convolve({0.5: 1}, {}), "an index must be an integer"),
        (lambda: starshift.convolve([1, 2], {}), "pairs"),
        (lambda: starshift.convolve({}, {}, cyclic=0), "positive"),
        (lambda: starshift.sumset(range(99), range(0, 9999, 99), max_terms=9), "terms"),
        (lambda: starshift.wildcard("", "a"), "empty"),
        (lambda: starshift.wildcard({-1: "a"}, "a"), "a position"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
