"""The rulebooks' names, the oldest first. Apart from `rulebooks`, which is slow to import."""

NAMES = ("pcx-2003", "pcx-2004", "phlx-2004", "harmonized-2015", "harmonized-2022")
