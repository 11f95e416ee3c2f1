"""The harmonized price test as a surveillance analyst would script it, with `merge_asof`.

    python tests/benchmarks/screen_pandas.py QUOTES.csv TRADES.csv

It prints the number of trades flagged. It knows nothing of wide or crossed quotes, or of bad rows.
"""

import sys

import numpy as np
import pandas as pd

quotes = pd.read_csv(sys.argv[1], parse_dates=["time"])
trades = pd.read_csv(sys.argv[2], parse_dates=["time"])
if not quotes["time"].is_monotonic_increasing:
    quotes = quotes.sort_values("time")

prior = [
    pd.merge_asof(trades[["time", "series"]], own, on="time", by="series", allow_exact_matches=False)
    for _, own in quotes.groupby("exchange")
]
bid = pd.concat([each["bid"] for each in prior], axis=1).max(axis=1)
ask = pd.concat([each["ask"] for each in prior], axis=1).min(axis=1)


def minimum(price):
    bands = [price < 2, price <= 5, price <= 10, price <= 20, price <= 50, price <= 100]
    return np.select(bands, [0.25, 0.40, 0.50, 0.80, 1.00, 1.50], 2.00)


too_high = (trades["price"] - ask).round(2) >= minimum(ask)
too_low = (bid - trades["price"]).round(2) >= minimum(bid)
print((too_high | too_low).sum())
