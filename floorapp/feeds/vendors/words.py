"""The words in which brokers and other systems say what a row is. They are our own collection."""

import re
from functools import reduce
from operator import or_

from floorapp.feeds.tabular.grid import heading_key
from floorapp.feeds.values.cells import NO_VALUE
from floorapp.feeds.vendors import opra
from floorapp.feeds.vendors.format import Meaning, by_flag, meanings
from floorapp.market.conditions import Condition

_WORDS = meanings(
    (Meaning.TRADE, "trade trades trd traded print last alllast sale timeandsale tns"),
    (Meaning.TRADE, "fill filled partialfill partial partially exec executed execution exchtrade"),
    (Meaning.QUOTE, "quote quotes qte bbo bidask"),
    (Meaning.QUOTE | Meaning.CONSOLIDATED, "nbbo"),
    (Meaning.CONSOLIDATED, "nb nbb nbo national consolidated best"),
    (Meaning.BID, "bid bids nbb"),
    (Meaning.OFFER, "ask asks offer offers ofr nbo"),
    (Meaning.BUY, "buy bot bought bto btc buyer buytoopen buytoclose cover"),
    (Meaning.SELL, "sell sld sold sto stc seller short ss sshort selltoopen selltoclose"),
    (Meaning.CANCEL, "cancel cxl canc bust break reversal reverse delete del remove tradecancel"),
    (Meaning.SAID_CANCELLED, "ca cancelled canceled cxld busted broken nullified reversed void voided"),
    (Meaning.SAID_CANCELLED, "cancellation deleted withdrawn"),
    (Meaning.CORRECTION, "correct correction corr amend amendment tradecorrect"),
    (Meaning.NEITHER, "rejected reject working submitted expired expiration assigned assignment"),
    (Meaning.NEITHER, "exercise exercised dividend interest fee fees deposit withdrawal transfer journal"),
    (Meaning.NEITHER, "heartbeat summary greeks openinterest settlement imbalance booktrade receivedeliver"),
    (Meaning.OPTION, "opt option options call put"),
    (Meaning.SAMPLE, "sample sampled snapshot"),
    (Condition.COMPLEX, "complex spread spreadleg multileg mleg leg combo combination straddle strangle"),
    (Condition.COMPLEX, "vertical calendar diagonal butterfly condor collar buywrite stockoption cob"),
    (Condition.LATE, "late outofsequence outofseq oos"),
    (Condition.OUT | Condition.NOT_FIRM, "nonfirm notfirm unfirm"),
    (Condition.BID_OUT | Condition.NOT_FIRM, "bidnotfirm bidnonfirm nonfirmbid bidsidenotfirm"),
    (Condition.OFFER_OUT | Condition.NOT_FIRM, "asknotfirm asknonfirm nonfirmask asksidenotfirm"),
    (Condition.OFFER_OUT | Condition.NOT_FIRM, "offernotfirm offernonfirm nonfirmoffer offersidenotfirm"),
    (Condition.OUT | Condition.INDICATIVE, "indicative indicated indication"),
    (Condition.OUT | Condition.ROTATION, "rotation preopen"),
    (Condition.OUT | Condition.HALTED, "halt halted tradinghalt suspended"),
    (Condition.LOST, "gap lost"),
    (0, "new ok active good regular normal firm valid live trading eligible update updated add change tick"),
    (0, "auto automatic autoexecution electronic iso intermarket sweep block floor cross auction single"),
    (0, "singleleg simple outright open opening close closing to at in you transaction mid midpoint between"),
    (0, "stk stock equity etf common cs shares index limit lmt market mkt stop stp margin cash"),
    (0, "n no none false 0 unknown"),
)
_LETTERS = meanings(
    (Meaning.TRADE, "t"), (Meaning.QUOTE, "q"), (Meaning.BUY, "b"), (Meaning.SELL, "s"), (Meaning.OFFER, "a")
)
_NEGATIONS = {"not", "non", "no", "un"}
_SECURITIES = meanings(
    (Meaning.OPTION, "opt option options equityoption indexoption stockoption oc op call put"),
    (0, "stk stock stocks equity equities etf cs common commonstock ind index"),
    (Meaning.NEITHER, "fut future futures fop futureoption cash forex fx bond fund crypto cfd bag"),
)
cancelled = by_flag(
    meanings(
        (0, "0 false f no n ok new trade fill filled executed active good regular normal"),
        (Meaning.CANCELLED, "1 true t yes y x cancelled canceled busted broken nullified corrected"),
        (Meaning.CANCEL, "cancel cxl bust"),
        (Meaning.CORRECTION, "correct correction"),
    )
)


def words_of(text: str) -> list[str]:
    """`BUY (Ca.)`, `TradeCancel` and `bid_size` are two words each."""
    return re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def in_words(text: str) -> int:
    """A phrase means what its words do. Cboe's names, such as `MultLegAutoEx`, go by their start."""
    key, words = heading_key(text), words_of(text)
    if not text or NO_VALUE.fullmatch(text):
        return 0
    if text.upper() in opra.TRADE_NAMES and key != "open":
        return opra.TRADE_NAMES[text.upper()]
    if "(ca" in text.lower() and words[1:] == ["ca"]:  # `BUY (Ca.)`
        return _WORDS.get(words[0], 0) | Meaning.CANCEL
    if key in _WORDS:
        return _WORDS[key]
    if re.match(r"mult(i|iple)?leg|stkopt|stockoption", key):
        return Condition.COMPLEX
    if re.match(r"sing(le)?leg", key):
        return 0
    joined = re.sub(
        r"\b(non|not) firm\b|\bout of seq\w*|\bopen interest\b", lambda m: heading_key(m[0]), " ".join(words)
    )
    if not words or _NEGATIONS & {*joined.split()}:
        return Meaning.UNKNOWN
    return reduce(or_, (_WORDS.get(word, int(Meaning.UNKNOWN)) for word in joined.split()))


def side(text: str) -> int:
    """A side's letter or word. Some tables give `TRADE` as a third side."""
    return _LETTERS.get(text.lower()) or in_words(text)


def event(text: str) -> int:
    """As a row's type, a bid or an offer is a quote."""
    meaning = side(text)
    quoting = meaning & (Meaning.BID | Meaning.OFFER) and not meaning & Meaning.TRADE
    return meaning | Meaning.QUOTE if quoting else meaning


def status(text: str) -> int:
    """Of a trade. A word that is not known may hide a cancel, so it is an error."""
    meaning = in_words(text)
    if meaning & Meaning.UNKNOWN:
        return cancelled(text)
    return meaning


def security(text: str) -> int:
    return _SECURITIES.get(heading_key(text), Meaning.UNKNOWN) if text else 0
