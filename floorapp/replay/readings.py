"""Our choices where the replayed rules are silent or unclear."""

from floorapp.rules.trace import Reading

NO_SIZE = Reading(
    "A quote with no size",
    "Where the log gives no size for a quote, the quote is not taken to be small and limits no execution.",
)
ONE_SIDED = Reading(
    "A one-sided PACE Quote",
    "Without both a bid and an offer there is no Midpoint Price, so nothing matches.",
)
RESTING_ALL_OR_NONE = Reading(
    "A resting all-or-none order",
    "It is passed over unless the incoming order can fill it whole.",
)
NO_AUTOMATIC_ALL_OR_NONE = Reading(
    "All-or-none and automatic execution",
    "An all-or-none order that does not match is left to the specialist, whatever its size.",
)
PACE_QUOTE_SIZE = Reading(
    "The size of the PACE Quote",
    "It is the sum of the sizes of all markets at the best price, and an execution does not use it up.",
)
LIMIT_ODD_LOT_EXECUTES = Reading(  # in revision 1
    "The odd lot of a marketable limit order",
    "Rule 229.10(a)(i) guarantees the round lots of a mixed-lot limit order, and the filing does not say "
    "what becomes of the odd lot. It is taken to execute with them.",
)
LIMIT_ODD_LOT_RESTS = Reading(
    "The odd lot of a mixed-lot limit order",
    "Rule 229.10(a)(i) executes only the round lots automatically. The filing does not print what becomes "
    "of the odd lot, so it rests.",
)
HALF_CENT = Reading("Half a cent of improvement", "An improvement that falls on half a cent is rounded up.")
ZERO_TICK = Reading(
    "A repeated last sale",
    "A sale at the price of the one before keeps the tick of the last change in price.",
)

USED_UP = Reading("Fills use up the quote", "Each execution reduces the size of the specialist's quote.")
FRESH_COUNT = Reading(
    "A new quote restarts the count",
    "Only contracts executed since the specialist's latest quote count towards the disengagement size.",
)
BOOK_FIRST = Reading(
    "Booked orders go first",
    "At the disseminated price, booked orders execute in time order ahead of the specialist's quote.",
)
ALL_OR_NONE_PRICE = Reading(
    "The price of a resting all-or-none order",
    "It executes at its own limit, as any booked order does. With no limit it takes the disseminated price.",
)
STAYS_MANUAL = Reading(
    "An order in the specialist's hands",
    "Its limit is disseminated, but it does not execute automatically afterwards.",
)
SWEEP_BY_HAND = Reading(
    "Book Sweep started by hand",
    "It stays on until the state of trading changes or a new pause begins.",
)

SAME_VALUE = Reading(
    "An adjusted position keeps its value",
    "Its contracts are multiplied by the old multiplier and divided by the new. A position that would not"
    " come out whole is left to OCC.",
)
A_DOLLAR_A_CONTRACT = Reading(
    "In the money by a dollar", "The dollar is one contract's settlement amount, and not a point of yield."
)
