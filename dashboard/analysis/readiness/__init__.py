"""A release's verdict, its forecasts and their words, for Readiness and the report."""
