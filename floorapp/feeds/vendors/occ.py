"""The Options Clearing Corporation's volume by exchange."""

from floorapp.feeds.vendors.format import Format, headings

FORMAT = Format(
    "OCC volume",
    "quantity symbol actdate exchange",
    headings(date="actdate", class_="symbol", exchange="exchange", volume="quantity"),
    both_sides=True,
)
