"""Our choices where a rule is silent or unclear. A step names each one that it relied on."""

from floorapp.rules.trace import Reading

DIRECTION = Reading(
    "Direction of the error",
    "The distance runs only the way of the error: above the Theoretical Price for a buy,"
    " below it for a sell.",
)
CUSTOMER = Reading("Who is a customer", "A professional or a broker-dealer is not a customer.")
OWN_ERROR = Reading(
    "The error is no yardstick",
    "When this exchange leads and its quote is the trade's own price, there is no quote for comparison.",
)
ONE_GROUND = Reading("One ground is enough", "The price test and each other ground give relief alone.")
WHOLE_TRADE = Reading(
    "A wider ground comes first",
    "Where another ground covers the whole trade, its remedy replaces the bust of the excess contracts.",
)
CANCELLED_PRINTS = Reading("Cancelled prints", "The average trade leaves out every cancelled print.")
SPREAD_BID = Reading(
    "The bid that sets the spread",
    "The allowed spread is looked up by the leading exchange's bid, or by the officials' own price.",
)
LATE_AGREEMENT = Reading(
    "The window to agree", "Any terms count until the parties' window closes, and none after it."
)
AGREED_BUST = Reading("An agreed bust", "Any parties may agree to a bust, and not market makers alone.")
WIDE_UNDERLYING = Reading(
    "A wide underlying",
    "Where the underlying's primary quote is wider than the table allows, its width is the minimum amount.",
)
OTP_HOLDER = Reading("Who is an OTP Holder", "Any seller who is not a customer can have sold below parity.")
EACH_LIMIT = Reading(
    "Limits that allow an adjustment",
    "Each party must be a market maker, or have a limit that allows the adjusted price.",
)
UNSEEN_SECONDS = Reading(
    "Seconds that the data cannot show",
    "When a quote is wide and the data cannot show the look-back, the exchange sets the Theoretical Price.",
)
NO_OFFER = Reading("A bid with no offer", "A bid with no offer counts as a wide quote.")
ROUNDING = Reading("Half cents", "A fraction of a cent is rounded away from the Theoretical Price.")
HALT_FIRST = Reading("A halt comes first", "A trade made in a halt is busted, whatever the parties agree.")
UNDER_REVIEW = Reading(
    "What counts towards many trades",
    "Every trade in the request counts, and it counts for the firm that asks for its review.",
)
