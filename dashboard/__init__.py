"""The release-readiness web app. Its commands and routes are public; its modules are not."""
