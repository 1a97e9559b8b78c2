import pytest

from zoneframe import wording


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wording.number(-1234.56, 1), "−1,234.6"),
        (wording.number(-0.04, 1, signed=True), "0.0"),
        (wording.number(float("nan")), "–"),
        (wording.percent(0.996), "99.6%"),
        (wording.percent(-0.9999999, 1), "−99.99%"),
        (wording.percent(1), "100%"),
        (wording.score(33441928.4), "33,441,928"),
        (wording.score(0.00123456), "0.001235"),
        (wording.score(1.3e15), "overloaded"),
        (wording.significant(12.345, 3, signed=True), "+12.3"),
        (wording.significant(2e-7, signed=True), "+2.0e−07"),
        (wording.change(8, 10), "+25.0%"),
        (wording.change(1.3e15, 10), "–"),
        (wording.change(0, 10), "–"),
        (wording.named("zone", "123"), "zones 1, 2 and 3"),
        (wording.in_words("abcde", 2), "a, b and 3 more"),
        (wording.visible("a\x1b[2J\u202eb"), r"a\x1b[2J\u202eb"),
    ],
)
def test_wording(text, expected):
    assert text == expected
