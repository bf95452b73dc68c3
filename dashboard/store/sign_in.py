"""What every server must agree on to sign people in: one secret, and the recent guesses."""

import secrets
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from dashboard.store import database
from dashboard.store.schema import server_values, sign_in_attempts

WINDOW = timedelta(minutes=15)
ATTEMPTS_PER_CLIENT = 10
ATTEMPTS_IN_ALL = 100


def shared_secret() -> str:
    with database.exclusive(database.engine()) as connection:
        secret = connection.scalar(sa.select(server_values.c.value).filter_by(key="secret"))
        if secret is None:
            secret = secrets.token_hex(32)
            connection.execute(server_values.insert().values(key="secret", value=secret))
        return secret


def claim_guess(client: str) -> int | None:
    """Count a guess before it is checked, so that a burst cannot outrun the limit.

    Returns the guess's number, or None when no more are allowed for now.
    """
    now, attempts = datetime.now(UTC), sign_in_attempts
    with database.exclusive(database.engine()) as connection:
        connection.execute(attempts.delete().where(attempts.c.made_at < now - WINDOW))
        recent = list(connection.scalars(sa.select(attempts.c.client)))
        if len(recent) >= ATTEMPTS_IN_ALL or recent.count(client) >= ATTEMPTS_PER_CLIENT:
            return None
        claim = attempts.insert().values(client=client, made_at=now)
        return connection.scalar(claim.returning(attempts.c.id))


def forgive(guess: int) -> None:
    """A right guess does not count."""
    with database.engine().begin() as connection:
        connection.execute(sign_in_attempts.delete().filter_by(id=guess))
