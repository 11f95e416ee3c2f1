"""What an analyst would write to see the market before one trade.

python tests/benchmarks/pandas_filter.py QUOTES.csv SERIES TIME
"""

import sys

import pandas as pd

path, series, time = sys.argv[1:]
quotes = pd.read_csv(path)
own = quotes[quotes["series"] == series]
in_force = own[pd.to_datetime(own["time"]) < time].sort_values("time").groupby("exchange").last()
print(f"{in_force['bid'].max():.2f} {in_force['ask'].min():.2f}")
