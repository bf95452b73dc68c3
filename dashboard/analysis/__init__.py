"""Cached calls into `srgm_core`, one module a topic."""
