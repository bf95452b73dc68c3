"""What a background job imports to find its callback: `celery -A dashboard.worker worker`."""

from dashboard import jobs
from dashboard.app import unguarded_app

_manager = jobs.manager()
unguarded_app(_manager)

celery = _manager.handle  # type: ignore[attr-defined]
