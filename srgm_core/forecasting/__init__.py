"""The predictive distribution of future failures."""
