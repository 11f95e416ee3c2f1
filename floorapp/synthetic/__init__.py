"""Made-up markets, for the samples and for training."""
