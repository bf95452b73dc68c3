"""The app for a team's server: `gunicorn dashboard.wsgi:server`. It always needs sign-in."""

import logging

from dashboard.app import create_app

logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")

server = application = create_app().server
