"""Complex orders and multipliers in one request for many trades. All rows are synthetic."""

from decimal import Decimal

import pytest

from floorapp.desk.batches.gathering import Lacking, gather
from floorapp.rules.request import ComplexOrder
from tests.desks import new_desk
from tests.floods import CALL, DAY, NOW, PUT, scope, stock

HEADER = "time,series,exchange,price,size,buyer,seller,buyer_role,seller_role,condition\n"
MAKER = "market-maker"


def spread(condition="MLET", contra="Firm B"):
    """A Customer of Firm A buys the call far too dear and sells the put fairly. Then comes a plain trade."""
    return (
        f"{HEADER}{DAY} 10:00:01,{CALL},PHLX,4.00,10,Firm A,Firm B,customer,{MAKER},{condition}\n"
        f"{DAY} 10:00:01,{PUT},PHLX,1.05,20,{contra},Firm A,{MAKER},customer,{condition}\n"
        f"{DAY} 10:00:02,{PUT},PHLX,1.05,5,Firm A,Firm B,broker-dealer,{MAKER},\n"
    )


@pytest.fixture
def desk(home):
    with new_desk(home, NOW, officials=["Official A"]) as made:
        yield made


def opened(desk, batch):
    return batch.open_case(desk, "Official A")


def test_legs_with_one_stamp_become_one_order_with_one_ruling(desk, tmp_path):
    stock(desk, tmp_path, spread("MESL"))
    batch = gather(desk, scope())
    assert batch.request.orders == (ComplexOrder((1, 2), ("buy", "sell"), "legs"),)
    call, put, plain = opened(desk, batch).rows
    assert call.computed.order == put.computed.order and plain.computed.order is None
    assert call.computed.order.net_price == Decimal("1.90")


def test_what_an_order_met_is_asked_for_and_never_guessed(desk, tmp_path):
    stock(desk, tmp_path, spread())
    with pytest.raises(Lacking) as refused:
        gather(desk, scope())
    assert refused.value.key == "against"
    assert gather(desk, scope(against="complex")).request.orders[0].against == "complex"


@pytest.mark.parametrize("changes", [{"only_failing": True}, {"firm": "Firm B", "only_failing": True}])
def test_a_leg_that_the_request_does_not_cover_comes_too_and_claims_no_error(desk, tmp_path, changes):
    stock(desk, tmp_path, spread(contra="Firm C").replace("4.00", "1.00" if "firm" in changes else "4.00"))
    batch = gather(desk, scope(**changes))
    assert [(trade.size, trade.claimed) for trade in batch.request.trades] == [(10, True), (20, False)]
    assert batch.request.orders[0].against == "legs"
    assert "Added to make their orders whole, with no error claimed: 1 trade." in batch.notes
    assert len(opened(desk, batch).rows) == 2


def test_legs_whose_order_cannot_be_told_are_judged_alone_and_said_to_be(desk, tmp_path):
    stock(desk, tmp_path, spread().replace("customer", MAKER))
    batch = gather(desk, scope())
    assert batch.request.orders == ()
    assert "judged alone" in batch.notes[-1] and "2 trades" in batch.notes[-1]


def test_a_multiplier_reaches_the_dollars_and_the_meter(desk, tmp_path):
    stock(desk, tmp_path)
    whole, mini = (opened(desk, gather(desk, scope(multiplier=each))).rows[0] for each in (None, 10))
    assert (whole.dollars, mini.dollars) == (1350, 135)
    notional = [row.computed.step("market-event").exhibit().rows[2][1] for row in (whole, mini)]
    assert notional == ["$6,550.00", "$655.00"]
