"""The Review page: a signed ruling before its panel."""
