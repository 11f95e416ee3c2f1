"""Two synthetic case files: one with only the needed keys, and one with every key."""

LEAST = """rulebook = "phlx-2004"
[[trade]]
series = "XYZ 2004-06-19 C 25"
time = "2004-06-08 10:15:00"
price = 1.10
size = 20
error = "sell"
buyer = { role = "rot" }
seller = { role = "specialist" }
[timeline]
requested = "2004-06-08 10:17:00"
"""

FULL = """rulebook = "phlx-2004"
exchange = "PHLX"
claim = "obvious"
[[trade]]
series = "XYZ 2004-06-19 C 25"
time = "2004-06-08 10:15:00"
price = 1.10
size = 20
error = "sell"
buyer = { role = "customer", firm = "Firm A", limit = 1.10 }
seller = { role = "specialist", firm = "Firm B" }
error_rested = true
automatic = true
opening = false
multiplier = 100
opened_at = "2004-06-08 09:30:00"
order_received = "2004-06-08 10:14:59"
[timeline]
requested = "2004-06-08 10:17:00"
requested_by = "seller"
determined = "2004-06-08 10:19:00"
parties_notified = "2004-06-08 10:20:00"
refused = "2004-06-08 10:22:00"
ruling_announced = "2004-06-08 10:50:00"
review_requested = "2004-06-08 11:05:00"
underlying_notice = "2004-06-08 10:16:00"
[findings]
unusual_market = false
allowed_spread = 0.80
late_excused = "A fire drill"
leading_exchange = "CBOE"
theoretical_price = 1.50
adjusted_price = 1.45
frozen_size = 10
blocked_update = "Log 7"
underlying_print = "2004-06-08 10:14:59"
underlying_quote = "2004-06-08 10:14:59"
invalid_quotes = ["ISE"]
halted = false
limit_state = false
[agreement]
time = "2004-06-08 10:25:00"
terms = "bust"
[market]
primary = "NYSE"
tables = ['''
time,series,exchange,bid,ask
2004-06-08 10:14:00,XYZ 2004-06-19 C 25,CBOE,1.50,1.60
''']
[expect]
anything = "is ignored"
"""

SPREAD = """rulebook = "harmonized-2022"
[[trade]]
series = "XYZ 2025-06-20 C 40"
time = "2025-03-07 10:15:00"
price = 6.00
size = 10
error = "buy"
buyer = { role = "customer", firm = "Firm A" }
seller = { role = "market-maker" }
[[trade]]
series = "XYZ 2025-06-20 C 45"
time = "2025-03-07 10:15:00"
price = 2.50
size = 10
buyer = { role = "market-maker" }
seller = { role = "customer", firm = "firm  a" }
[[complex]]
legs = [1, 2]
sides = ["buy", "sell"]
against = "legs"
[timeline]
requested = "2025-03-07 10:20:00"
"""
