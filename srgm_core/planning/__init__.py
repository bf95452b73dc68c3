"""Release decisions drawn from forecasts and fits."""
