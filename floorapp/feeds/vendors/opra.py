"""OPRA's codes, which most tables of options pass on.

Source: OPRA Output Specification 6.3a, as given in Open-Markets-Initiative/wireshark-lua. Counting a
compression trade (`u`) as complex is our own choice.
"""

from floorapp.feeds.vendors.format import Meaning, codes, meanings
from floorapp.market.conditions import Condition

EXCHANGES = codes(
    "A=AMEX B=BOX C=CBOE D=EMLD E=EDGX G=MX2 H=GEMX I=ISE J=MRX M=MIAX N=ARCA P=PEARL Q=NOM S=SPHR T=BX "
    "U=MEMX V=IEX W=C2 X=PHLX Z=BZX"
)
QUOTES = meanings(
    (0, "A B O C"),
    (Condition.OUT | Condition.NOT_FIRM, "F"),
    (Condition.OUT | Condition.INDICATIVE, "I"),
    (Condition.OUT | Condition.ROTATION, "R"),
    (Condition.OUT | Condition.HALTED, "T"),
    (Condition.BID_OUT | Condition.NOT_FIRM, "Y"),
    (Condition.OFFER_OUT | Condition.NOT_FIRM, "X"),
)
# The case of a letter matters.
TRADES = meanings(
    (0, "I S K N R T X v a b c d"),
    (Condition.OPENING, "J"),
    (Condition.COMPLEX, "L M P Q f g h i j k l m n o p q r s t u"),
    (Condition.OUTCRY, "e i m p s t"),
    (Condition.AGAINST_LEGS, "j l m q r s"),
    (Condition.LATE, "B D F H"),
    (Meaning.CANCEL, "A C E G O"),
)
TRADE_NAMES = meanings(
    (0, "AUTO ISOI SLAN SLAI SLCN SCLI SLCI EXHT"),
    (Condition.OPENING, "REOP"),
    (Condition.COMPLEX, "SPRD STDL BWRT CMBO MLET MLAT MLCT MLFT MESL MASL MFSL"),
    (Condition.COMPLEX, "TLET TLAT TLCT TLFT TESL TASL TFSL CBMO MCTP"),
    (Condition.OUTCRY, "SLFT MLFT MFSL TLFT TFSL CBMO"),
    (Condition.AGAINST_LEGS, "MESL MASL MFSL TESL TASL TFSL"),
    (Condition.LATE, "OSEQ LATE OPEN OPNL"),
    (Meaning.CANCEL, "CANC CNCL CNCO CNOL CSTP"),
)
