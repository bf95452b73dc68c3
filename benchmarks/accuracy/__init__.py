"""Backtests and seeded simulations."""
