"""Fit models to failure data."""
