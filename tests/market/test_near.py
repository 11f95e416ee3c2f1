import pytest

from floorapp.market.near import near_series
from floorapp.market.series import parse_series

KNOWN = [
    "SPXW 2024-01-19 C 4700",
    "SPY 2024-01-19 C 470",
    "SPY 2024-01-19 C 475",
    "SPY 2024-01-19 P 470",
    "SPY 2024-02-16 C 470",
    "XYZ 2024-01-20 C 0.025",
]


@pytest.mark.parametrize(
    ("typed", "near"),
    [
        ("SPX 2024-01-19 C 4700", [0]),
        ("SYP 2024-01-19 C 470", [1]),
        ("SPY 2024-01-19 C 474", [2, 1]),
        ("SPY 2024-01-26 P 470", [3]),
        ("SPY 2024-02-16 P 470", [4, 3]),
        ("XYZ 2024-01-19 C 25", [5]),
        ("QQQ 2024-01-19 C 470", []),
    ],
)
def test_the_nearest_series_come_first(typed, near):
    known = list(map(parse_series, KNOWN))
    assert near_series(parse_series(typed), known) == [known[at] for at in near]
