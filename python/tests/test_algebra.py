"""The algebra, against schoolbook versions."""

import pickle
import random
from collections import Counter
from itertools import zip_longest

import numpy as np
import pytest

import starshift
from starshift import SparsePolynomial, poly, series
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
        (lambda: poly.product({0: 1, 5: 2}, [1], 7), "not a mapping"),
        (lambda: poly.product(np.array([0.5]), [1]), "must be an integer"),
        (lambda: poly.product(np.ma.masked_equal([1, 2], 2), [1]), "masked"),
        (lambda: poly.divide([1], [7], 7), "division by zero"),
        (lambda: series.exp([0, 1], 9, 7), "characteristic 7"),
        (lambda: series.log([1], -1, 7), "the length"),
        (lambda: SparsePolynomial({(0.5,): 1}), "an exponent must be an integer"),
        (lambda: SparsePolynomial({1: 1}, 5) * SparsePolynomial({1: 1}), "different moduli"),
        (lambda: SparsePolynomial.from_arrays(np.zeros((2, 3), int), [1]), "2 rows"),
        (lambda: SparsePolynomial({(1, 1): 1})(2), "2 variables"),
        (lambda: SparsePolynomial({-1: 1}, 6)(2), "division by zero"),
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


def schoolbook(a, b):
    return np.convolve(np.array(a, object), np.array(b, object)).tolist()


@pytest.mark.parametrize("bits", [3, 62, 64, 1000])
def test_products_over_the_integers(bits):
    dice = random.Random(5)
    a, b = ([dice.randrange(-(2**bits), 2**bits) for _ in range(count)] for count in (150, 90))
    assert poly.product(a, b) == schoolbook(a, b)
    array = poly.product(np.array(a, "int64" if bits < 63 else object), b, array=True)
    assert array.tolist() == schoolbook(a, b) and array.dtype == ("int64" if bits == 3 else object)


def test_arrays_of_any_integer_type_are_read_exactly():
    assert poly.product(np.array([2**64 - 1], "uint64"), np.array([2.0, -3.0])) == [2**65 - 2, 3 - 3 * 2**64]
    assert poly.product(np.arange(6, dtype="int8")[::-2], [True], 7) == [5, 3, 1]
    assert poly.product([2**63, -1], iter([1])) == [2**63, -1] and poly.product([], [1]) == []


@pytest.mark.parametrize("prime", [65537, 2**64 - 59, 2**127 - 1])
def test_division_gcds_and_series(prime):
    dice, count = random.Random(6), 40
    a, b, common = ([1] + [dice.randrange(prime) for _ in range(terms)] + [1] for terms in (90, 30, 5))
    times = lambda a, b, terms=None: [value % prime for value in schoolbook(a, b)][:terms]  # noqa: E731
    quotient, remainder = poly.divide(a, b, prime)
    assert [(x + y) % prime for x, y in zip_longest(times(quotient, b), remainder, fillvalue=0)] == a
    assert len(remainder) < len(b) and poly.gcd(times(a, common), times(b, common), prime) == common
    assert times(a, series.inverse(a, count, prime), count) == [1] + [0] * (count - 1)
    assert series.exp(series.log(a, count, prime, array=True), count, prime) == a[:count]
    assert series.pow(a, 2, count, prime) == times(a, a, count) and series.sqrt(times(a, a), count, prime) == a[:count]
    assert series.pow(a, -(prime**2) - 1, count, prime) == series.inverse(a, count, prime)
    assert series.compose([0, *a], series.revert([0, *a], count, prime), count, prime) == [0, 1] + [0] * (count - 2)


@pytest.mark.parametrize("modulus", [None, 6, 2**61 - 1])
@pytest.mark.parametrize("step", STEPS)
def test_sparse_polynomials(step, modulus):
    dice = random.Random(7)
    x, y = ([((i, dice.randrange(3), 1), value) for i, value in vector(dice, step)] for _ in range(2))
    expected = Counter()
    for i, a in x:
        for j, b in y:
            expected[tuple(map(sum, zip(i, j, strict=True)))] += a * b
    expected = {key: kept for key, value in sorted(expected.items()) if (kept := value % modulus if modulus else value)}
    f, g = SparsePolynomial(x, modulus), SparsePolynomial(y, modulus)
    product = f * g
    assert list(product.to_dict().items()) == list(expected.items()) and product.degree == max(map(sum, expected))
    assert f.multiply(g, below=4, engine="folded").to_dict() == {k: v for k, v in expected.items() if sum(k) < 4}
    assert f.coefficients_of_product(g, [*expected, (0, 9)]).tolist() == [*expected.values(), 0]
    assert [product[key] for key in expected] == list(expected.values())
    assert SparsePolynomial.from_arrays(product.exponents, product.coefficients, modulus) == product
    assert pickle.loads(pickle.dumps(product)) == product != f
    assert (f + 1) ** 3 == f * f * f + 3 * f**2 + f * np.int64(3) + 1 and 1 - f == -(f - 1) and not f - f
    value = sum(value * (-1) ** (i % 2) * 5**j * 7**k for (i, j, k), value in expected.items())
    assert product(-1, 5, 7) == (value % modulus if modulus else value)
