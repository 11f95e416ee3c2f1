"""FIX's groups, sides, legs and cancels. All messages are synthetic."""

import pytest

from floorapp.feeds.layout import Layout
from floorapp.feeds.library.files import Files
from floorapp.market.conditions import Condition

CALL, HIGHER, CENT = "XYZ250620C00047500", "XYZ250620C00050000", 10**7
SERIES = "55=XYZ|167=OPT|541=20250620|201=1|202=47.5"
AT, LATER = "60=20250304-15:00:05", "60=20250304-15:05:00"
LEGS = (
    "555=2|600=XYZ|608=OCASPS|611=20250620|612=47.5|623=1|624=1|637=1.50|"
    f"600=XYZ|602={HIGHER}|603=8|623=2|624=2|637=0.45"
)


def log(*messages):
    bodies = (
        f"8=FIX.4.4|9=0|{tags[: tags.index('|')]}|49=PHLX{tags[tags.index('|') :]}|" for tags in messages
    )
    return "".join(f"{body}10={sum(body.replace('|', chr(1)).encode()) % 256:03d}|\n" for body in bodies)


def parties(*pairs):
    return f"453={len(pairs)}|" + "|".join(f"448={name}|447=D|452={role}" for name, role in pairs)


def fill(own, side, more="880=M1", firm="", price="2.00"):
    named = f"|{parties(('CLEARER', 4), (firm, 1))}" if firm else ""
    return f"35=8|17={own}|{more}|150=F|{SERIES}|54={side}|32=10|31={price}|{AT}{named}".replace("||", "|")


def capture(own, more):
    return f"35=AE|571={own}|{more}|{SERIES}|32=10|31=2.00|{AT}"


@pytest.mark.parametrize(
    ("tags", "buyer", "seller"),
    [
        (parties(("CLEARER", 4), ("A", 1)), "A", ""),
        (parties(("ENTERS", 7), ("TRADER", 12), ("A", 1), ("B", 17), ("THEIR CLEARER", 18)), "A", "B"),
        (parties(("ORIGIN", 13), ("A", 7)), "A", ""),
        (parties(("CLEARER", 4), ("GIVE-UP", 14), ("PHLX", 22)), "", ""),
        ("76=A|382=1|375=B", "A", "B"),
    ],
)
def test_the_firm_is_the_party_with_the_right_role(read, rows, tags, buyer, seller):
    tape = read(log(f"{fill('E1', 1)}|{tags}", f"{fill('E2', 5, '880=M2')}|{tags}"))
    assert rows(tape, "option_trades", "buyer seller") == [(buyer, seller), (seller, buyer)]


def test_each_side_of_a_capture_has_its_own_parties_and_capacity(read, rows):
    sides = f"552=2|54=2|{parties(('CLEARER', 4), ('B', 1))}|1815=6|"
    sides += f"54=1|{parties(('A', 1), ('CLEARER', 4))}|204=0"
    tape = read(log(f"{capture('T1', '487=0')}|{sides}"))
    assert rows(tape, "option_trades", "buyer buyer_role seller seller_role") == [
        ("A", "customer", "B", "market-maker")
    ]


@pytest.mark.parametrize("tag", ["880", "1003", "527"])
@pytest.mark.parametrize("apart", [False, True], ids=["one file", "two files"])
def test_two_sides_of_one_execution_are_one_trade(saved, rows, tag, apart):
    buys = fill("E1", 1, f"{tag}=M1", "A"), fill("E3", 1, f"{tag}=M2", "A")
    sales = fill("E2", 2, f"{tag}=M1", "B", "2.0"), fill("E4", 2, f"{tag}=M2", "C")
    texts = [log(*buys), log(*sales)] if apart else [log(*buys, *sales)]
    tape = Files([(saved(text, f"{at}.log"), Layout()) for at, text in enumerate(texts)]).tape()
    assert rows(tape, "option_trades", "buyer seller") == [("A", "B"), ("A", "C")]


def test_without_a_match_id_two_fills_are_two_trades(read):
    assert len(read(log(fill("E1", 1, ""), fill("E2", 2, ""))).tables["option_trades"]) == 2


def test_a_capture_of_fills_already_reported_is_the_same_trade(read, rows):
    both = f"{capture('T1', '880=M1')}|552=2|54=1|54=2"
    assert rows(
        read(log(fill("E1", 1, firm="A"), both, fill("E2", 2, firm="B"))), "option_trades", "buyer seller"
    ) == [("A", "B")]


def test_a_report_sent_again_in_another_file_counts_once(saved):
    texts = log(fill("E1", 1), fill("E2", 2)), log(fill("E2", 2, "880=M1|43=Y"))
    tape = Files([(saved(text, f"{at}.log"), Layout()) for at, text in enumerate(texts)]).tape()
    assert len(tape.tables["option_trades"]) == 1


@pytest.mark.parametrize(
    "cancels",
    [
        [f"35=8|17=E9|19=E1|20=1|150=2|{LATER}"],
        [f"35=8|17=E9|19=E2|150=H|55=XYZ|{LATER}"],
        [f"35=8|17=E8|19=E1|880=M1|150=H|54=1|{LATER}", f"35=8|17=E9|19=E2|880=M1|150=H|54=2|{LATER}"],
        [f"35=8|17=E{side}9|880=M1|150=H|{SERIES}|54={side}|32=10|31=2.00|{LATER}" for side in (1, 2)],
        *(
            [capture("T9", f"880=M1|{tags}")]
            for tags in ("487=1", "487=4", "487=5", "487=C", "487=0|856=6", "856=7", "150=H")
        ),
        [f"35=AE|571=T9|1126=M1|487=1|{LATER}"],
    ],
)
@pytest.mark.parametrize("apart", [False, True], ids=["one file", "two files"])
def test_every_kind_of_cancel_cancels_one_trade_once(saved, rows, cancels, apart):
    fills = fill("E1", 1), fill("E2", 2), fill("E3", 1, "880=M2"), fill("E4", 2, "880=M2")
    texts = [log(*fills), log(*cancels)] if apart else [log(*fills, *cancels)]
    tape = Files([(saved(text, f"{at}.log"), Layout()) for at, text in enumerate(texts)]).tape()
    assert (rows(tape, "option_trades", "cancelled"), tape.cautions) == ([(True,), (False,)], ())


@pytest.mark.parametrize(
    "corrections",
    [
        [f"35=8|17=E{side}9|19=E{side}|150=G|54={side}|32=10|31=1.20|{LATER}" for side in (1, 2)],
        [f"35=8|17=E9|19=E1|20=2|150=2|{SERIES}|32=10|31=1.20|{LATER}"],
        *(
            [capture("T9", f"880=M1|{tags}").replace("2.00", "1.20")]
            for tags in ("487=2", "487=R", "856=5", "856=4")
        ),
    ],
)
def test_every_kind_of_correction_replaces_the_trade_once(read, rows, corrections):
    tape = read(log(fill("E1", 1, firm="A"), fill("E2", 2, firm="B"), *corrections))
    assert rows(tape, "option_trades", "series price cancelled buyer seller") == [
        (CALL, 200 * CENT, True, "A", "B"),
        (CALL, 120 * CENT, False, "A", "B"),
    ]


@pytest.mark.parametrize("tags", ["856=3", "856=10", "856=11", "856=14|487=1", "487=3"])
def test_a_report_that_is_declined_or_only_alleged_changes_nothing(read, rows, tags):
    tape = read(log(capture("T1", "487=0"), capture("T2", f"572=T1|{tags}")))
    assert rows(tape, "option_trades", "cancelled") == [(False,)]


def test_a_value_that_is_not_known_is_named(read):
    assert "856=77" in read(log(capture("T1", "856=77"))).cautions[0].text


def whole(more="54=1|31=0.60|44=0.65"):
    return f"35=8|37=O1|17=E1|150=F|55=XYZ|167=MLEG|{more}|32=10|{AT}|442=3|{parties(('A', 1))}|{LEGS}"


@pytest.mark.parametrize(
    ("tags", "first", "second", "limit"),
    [
        ("54=1|31=0.60|44=0.65", Condition.ORDER_BOUGHT, Condition.ORDER_SOLD, "0.65"),
        ("54=2|31=0.60|44=0.55", Condition.ORDER_SOLD, Condition.ORDER_BOUGHT, "-0.55"),
        ("54=B|31=0.60|40=1", Condition.ORDER_BOUGHT, Condition.ORDER_SOLD, "market"),
    ],
)
def test_an_orders_legs_are_trades_and_its_net_price_is_none(read, rows, tags, first, second, limit):
    found = rows(
        read(log(whole(tags))), "option_trades", "series price size conditions order order_limit buyer"
    )
    assert found == [
        (
            CALL,
            150 * CENT,
            10,
            Condition.COMPLEX | first,
            "PHLX O1",
            limit,
            "A" * (first == Condition.ORDER_BOUGHT),
        ),
        (
            HIGHER,
            45 * CENT,
            20,
            Condition.COMPLEX | second,
            "PHLX O1",
            limit,
            "A" * (second == Condition.ORDER_BOUGHT),
        ),
    ]


def test_legs_that_also_have_reports_of_their_own_count_once_and_go_with_their_order(read, rows):
    apart = [
        f"35=8|37=O1|17=L1|150=F|442=2|48={CALL}|22=8|54=1|32=10|31=1.5|{AT}",
        *(f"35=8|37=O1|17=L{size}|150=F|442=2|55={HIGHER}|54=2|32={size}|31=0.45|{AT}" for size in (5, 15)),
    ]
    for messages in ([whole(), *apart], [*apart, whole()]):
        assert rows(read(log(*messages)), "option_trades", "size order_limit") == [
            (10, "0.65"),
            (5, "0.65"),
            (15, "0.65"),
        ]
    tape = read(log(whole(), *apart, f"35=8|17=E9|19=E1|150=H|442=3|{LATER}"))
    assert rows(tape, "option_trades", "cancelled") == [(True,)] * 3


def test_a_stock_leg_is_a_stocks_trade_and_is_cancelled_with_its_order(read, rows):
    order = whole().replace("555=2", "555=3") + "|600=XYZ|609=CS|624=1|687=1000|637=46.20"
    tape = read(log(order, f"35=8|17=E9|19=E1|150=H|442=3|55=XYZ|167=MLEG|32=10|31=0.60|{LATER}"))
    assert rows(tape, "underlying_trades", "symbol size order cancelled") == [("XYZ", 1000, "PHLX O1", True)]
    assert rows(tape, "option_trades", "cancelled") == [(True,), (True,)]


def test_an_order_that_gives_no_legs_is_warned_of(read):
    tape = read(log(whole().partition("|555")[0]))
    assert "legs are missing" in tape.cautions[0].text


def test_a_late_report_is_marked(read, rows):
    assert rows(read(log(capture("T1", "828=4"))), "option_trades", "conditions") == [(Condition.LATE,)]
