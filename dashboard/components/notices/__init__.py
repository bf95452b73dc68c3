"""Notices that several pages show beside a project's figures."""
