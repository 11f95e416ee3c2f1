from datetime import date
from decimal import Decimal

import pytest

from floorapp.market.exchanges import code_on
from floorapp.market.quotes import Quote, nbbo
from tests.rules.brief import DAY, option, tape, when
from tests.rules.scenes import scene


def best(quotes, *left_out):
    return str(
        nbbo(tape(quotes).book(option("C25"), DAY).in_force(when("10:15")).values(), frozenset(left_out))
    )


@pytest.mark.parametrize(
    ("quotes", "market"),
    [
        ("10:14 CBOE 1.50 1.70; 10:13 ISE 1.40 1.60", "1.50 bid, 1.60 offered"),
        ("10:14 CBOE - 0.05", "0.00 bid, 0.05 offered"),
        ("10:14 CBOE 1.50 0; 10:14 ISE 1.40 1.60", "1.50 bid, 1.60 offered"),
        ("10:14 CBOE 1.50 -", "1.50 bid, no offer"),
        ("10:13 CBOE 1.50 1.60; 10:14 CBOE 0 0", "None"),
        ("10:13 NBBO 1.00 2.00; 10:14 CBOE 1.50 1.60", "1.00 bid, 2.00 offered"),
        ("10:13 NBBO - -; 10:14 CBOE 1.50 1.60", "None"),
    ],
)
def test_the_nbbo_is_the_best_of_the_quotes_in_force_unless_a_consolidated_one_is_given(quotes, market):
    assert best(quotes) == market


def test_a_consolidated_quote_is_rebuilt_to_leave_an_exchange_out():
    assert (
        best("10:14 NBBO 1.50 1.60; 10:14 ISE 1.50 1.60; 10:14 CBOE 1 2", "ISE") == "1.00 bid, 2.00 offered"
    )


def test_a_locked_quote_is_not_crossed():
    assert not Quote(0, "CBOE", Decimal(1), Decimal(1)).crossed
    assert Quote(0, "CBOE", Decimal("1.01"), Decimal(1)).crossed


@pytest.mark.parametrize("seed", range(30))
def test_the_drawn_nbbo_is_the_nbbo_of_the_rules_at_every_stamp(seed):
    book = scene(seed).tape().book(option("C25"), DAY)
    stream = book.nbbo_stream()
    for position, stamp in enumerate(book.stamps.tolist()):
        drawn, ruled = stream.quote(position, ""), nbbo(book.in_force(stamp + 1).values())
        assert (drawn.bid, drawn.offer) == ((ruled.bid, ruled.offer) if ruled else (None, None))


@pytest.mark.parametrize(
    ("code", "day", "known_as"),
    [
        ("arca", date(2006, 3, 7), "PCX"),
        ("PCX", date(2006, 3, 8), "ARCA"),
        (" bats ", DAY, "BZX"),
        ("New", DAY, "NEW"),
    ],
)
def test_an_exchange_has_one_code_on_a_date(code, day, known_as):
    assert code_on(code, day) == known_as
