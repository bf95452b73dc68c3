"""The sign-in state that all servers share: one secret, and the recent wrong passwords."""

import secrets
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from dashboard.store import database
from dashboard.store.schema import server_values, sign_in_attempts

# These three are judgements: room for a team's typing slips, and too few to guess a password.
WINDOW = timedelta(minutes=15)
ATTEMPTS_PER_CLIENT = 10
ATTEMPTS_IN_ALL = 100


def shared_secret() -> str:
    """Return the secret that signs sessions and jobs. The first call makes it."""
    with database.exclusive(database.engine()) as connection:
        secret = connection.scalar(sa.select(server_values.c.value).filter_by(key="secret"))
        if secret is None:
            secret = secrets.token_hex(32)
            connection.execute(server_values.insert().values(key="secret", value=secret))
        return secret


def record_attempt(client: str) -> int | None:
    """Record an attempt to sign in, and return its id, or None if the limit has been reached.

    Call it before checking the password, so that attempts sent at the same time all count.
    """
    now, attempts = datetime.now(UTC), sign_in_attempts
    with database.exclusive(database.engine()) as connection:
        connection.execute(attempts.delete().where(attempts.c.made_at < now - WINDOW))
        recent = list(connection.scalars(sa.select(attempts.c.client)))
        if len(recent) >= ATTEMPTS_IN_ALL or recent.count(client) >= ATTEMPTS_PER_CLIENT:
            return None
        insert = attempts.insert().values(client=client, made_at=now)
        return connection.scalar(insert.returning(attempts.c.id))


def forget_attempt(id: int) -> None:
    """Remove an attempt whose password was right, so that it does not count towards the limit."""
    with database.engine().begin() as connection:
        connection.execute(sign_in_attempts.delete().filter_by(id=id))
