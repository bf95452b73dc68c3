web: gunicorn dashboard.wsgi:server --preload --bind 0.0.0.0:$PORT --workers ${WEB_CONCURRENCY:-2} --threads 4 --timeout 120 --no-control-socket
worker: celery --app dashboard.worker worker --concurrency 2
