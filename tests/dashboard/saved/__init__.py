"""Stores and exports as each version wrote them. Every later version must open them all.

Never edit or regenerate a released folder. When a format or a setting changes, extend `make.py`,
raise the version number, and add that version's folder with `python -m tests.dashboard.saved.make`.
"""
