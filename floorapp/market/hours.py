"""The option classes that trade outside the stock market's hours.

The late closes are from two brokers' lists (IG, "Options that Trade Until 3:15 Central", and Firstrade's like
page) and Tradier's "What are the trading times for Index Options?". No exchange's own list was seen, and the
list changes from year to year, so a desk can change it. The overnight session is from Cboe's "Extended Global
Trading Hours".
"""

from datetime import time

# An expiring series of these stops at the stock market's close, on which it is settled.
SETTLED_ON_THE_CLOSE = ("MRUT", "NDXP", "OEX", "RUTW", "SPXW", "XEO", "XSP")
_LATE = """
DBA DBB DBC DBO DIA EEM EFA FXI GLD IWM IWN IWO IWV IYR KBE KRE LQD MDY MOO OEF QQQ SLX SPY SVIX SVXY TLT UNG
UUP UVIX UVXY VIXM VIXY VXX VXZ XHB XLB XLC XLE XLF XLI XLK XLP XLRE XLU XLV XLY XME XRT
DJX NDX RUT SPX VIX VIXW
"""
LATE_CLOSES = dict.fromkeys(sorted((*_LATE.split(), *SETTLED_ON_THE_CLOSE)), time(16, 15))

# These trade from 20:15 on the evening before to 09:25, and again until 17:00.
OVERNIGHT = frozenset({"SPX", "SPXW", "XSP", "VIX", "VIXW"})
