"""Questions a price that looks like a slip of the finger, such as 160 for 1.60."""

from floorapp.errors import BadInput
from floorapp.market.prices import Price, parse_price, show
from floorapp.rules.determination import Determination

_FAR = 10  # times


def doubt_about(typed: str, found: Determination) -> str:
    """The question to put, or nothing. What is no price at all is refused elsewhere."""
    try:
        price = parse_price(typed)
    except BadInput:
        return ""
    known = [one for one in (found.trade.price, found.theoretical_price) if one]

    def is_far(one: Price) -> bool:
        return one >= _FAR * max(known) or 0 < _FAR * one <= min(known)

    if not known or not is_far(price):
        return ""
    meant = next((one for one in (price / 100, price / 10, price * 10, price * 100) if not is_far(one)), None)
    offer = "" if meant is None else f" Did you mean {show(meant)}?"
    far = f"{show(price)} is far from the trade's price of {show(found.trade.price)}."
    return f"{far}{offer} To keep it, enter it again."
