"""Our choices where a rule is silent or unclear. A step names each one that it relied on."""

from floorapp.rules.trace import Reading

# Every rulebook
DIRECTION = Reading(
    "Direction of the error",
    "The distance runs only the way of the error: above the Theoretical Price for a buy,"
    " below it for a sell.",
)
CUSTOMER = Reading("Who is a customer", "A professional or a broker-dealer is not a customer.")
CHEAP_BUY = Reading(
    "A buy too cheap for relief",
    "No Theoretical Price is below zero, so none is asked for when even zero would give the buyer nothing.",
)
ONE_STREAM = Reading(
    "No primary market named",
    "Until one is named, the underlying's quotes from all markets are read as one market's, in time order.",
)
CAUSE_FIRST = Reading("The cause comes first", "A trade cannot result from a later print or quote.")

# The rules of 2003 and 2004
UNASKED = Reading(
    "An official who acts unasked",
    "The rule gives an official no time of their own, so the clock is that of the party in error.",
)
VOLUME_FIRST = Reading(
    "Volume names the leader",
    "An official's choice of leading exchange counts only where the volume shows no single leader.",
)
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
ADJUSTED_SERIES = Reading(
    "Parity of an adjusted series",
    "A root that ends in a digit may deliver other than 100 shares, so parity is tested only if the case"
    " names the underlying.",
)
SPREAD_BID = Reading(
    "The bid that sets the spread",
    "The allowed spread is looked up by the leading exchange's bid, or by the officials' own price.",
)
LATE_AGREEMENT = Reading(
    "The window to agree", "Any terms count until the parties' window closes, and none after it."
)
AGREED_BUST = Reading("An agreed bust", "Any parties may agree to a bust, and not market makers alone.")
NEXT_STRIKES = Reading(
    "Which strikes are next", "Only a strike that was quoted that day, before the trade, is on the ladder."
)
WIDE_UNDERLYING = Reading(
    "A wide underlying", "The minimum amount is never less than the width of the underlying's primary quote."
)
OTP_HOLDER = Reading("Who is an OTP Holder", "Any seller who is not a customer can have sold below parity.")
EACH_LIMIT = Reading(
    "Limits that allow an adjustment",
    "A price is adjusted only if it lies within the limit of every party other than a market maker.",
)

# The harmonized rule
UNSEEN_SECONDS = Reading(
    "Seconds that the data cannot show",
    "When a quote is wide and the data cannot show the look-back, the exchange sets the Theoretical Price.",
)
NO_OFFER = Reading("A bid with no offer", "A market that lacks an offer is treated as wide.")
ROUNDING = Reading("Half cents", "An adjustment that ends between two cents grows to the next whole cent.")
SAMPLES = Reading(
    "Samples of the quote in question",
    "A sample that falls while the quote in question is in force is dropped, and not filled by another.",
)
HALT_FIRST = Reading("A halt comes first", "A trade made in a halt is busted, whatever the parties agree.")
LAST_INSTANT = Reading(
    "An agreement on the stroke", "Before revision 3, terms agreed at the deadline itself were still in time."
)
UNDER_REVIEW = Reading(
    "What counts towards many trades",
    "Every trade in the request counts, and it counts for the firm that asks for its review.",
)
EVENT_KEEPS_BARS = Reading(
    "What an event does not change",
    "In a Significant Market Event, a trade still stands if the request is late or adjusting would not help.",
)
NO_BID = Reading(
    "An offer with no firm bid", "Where every bid is marked as not firm, the width is measured from zero."
)
FAULTS = Reading(
    "The remedy for an exchange fault",
    "The contracts beyond a frozen size are busted. A blocked update takes the remedy of an Obvious Error.",
)
FIRST_SERIES = Reading(
    "Which series leave out a party's quotes",
    "Where there are too many, the first to trade are those that do.",
)

# Complex orders
OTHER_VIEW = Reading(
    "A spread that is a credit",
    "Where the middle of the spread market is below zero, it is seen from the other order: every sign turns.",
)
BELOW_ZERO = Reading("A figure below zero", "It falls in the lowest band of a table.")
UNQUOTED_LEG = Reading(
    "A leg with no market", "A leg with no two-sided, uncrossed NBBO makes the spread market wide."
)
OPTIONS_ALONE = Reading(
    "The stock leg and the spread market",
    "The spread market has only the option legs, so it is compared with their net price alone.",
)
ONE_RULING = Reading(
    "One order, one ruling",
    "While one leg is undecided, all are. If any contract of one leg is busted, every leg is busted whole.",
)
AGREED_LEGS = Reading("An agreed price for an order", "It is the price of each leg that claims an error.")
