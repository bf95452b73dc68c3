"""The whole store: projects, the products that they are releases of, and recorded verdicts."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from typing import Any

import sqlalchemy as sa

from dashboard.store import database, rows
from dashboard.store.project import (
    Conflict,
    NotFound,
    Project,
    new_id,
    tidy_name,
)
from dashboard.store.project_store import ProjectStore, checked_id, read_project
from dashboard.store.schema import products, releases, verdicts
from dashboard.store.settings import RecordedVerdict
from srgm_core import FailureData, InputError

_RELEASES = rows.CURRENT.where(releases.c.product_id == sa.bindparam("id"))


def open_store() -> "Store":
    """Return the store that the environment names. This is cheap: call it where one is needed."""
    return Store(database.engine())


class Store(ProjectStore):
    """The saved projects. Each method is one transaction, unless called within `transaction`."""

    def releases(self, project: Project) -> list[Project]:
        """Return the releases of the project's product, oldest first, or else just the project."""
        if project.release is None:
            return [project]
        with self.connect() as connection:
            oldest_first = _RELEASES.order_by(releases.c.position)
            return rows.read_projects(connection, oldest_first, id=project.release.product_id)

    def earlier(self, project: Project) -> tuple[Project, ...]:
        """Return the releases that the project's forecast learns from.

        These are the projects that it names, and then the older releases of its product that have
        a ship date and data from before that date.
        """
        found = {}
        for id in project.settings.earlier:
            with suppress(NotFound):
                found[id] = self.get(id)
        for each in takewhile(lambda each: each.id != project.id, self.releases(project)):
            if each.data.released is not None and each.data.released >= each.data.time[0]:
                found[each.id] = each
        return tuple(each for each in found.values() if each.id != project.id)

    def version_names(self, project: Project) -> dict[int, str]:
        """Return the versions in the project's product by position, deleted releases included."""
        query = sa.select(releases.c.position, releases.c.version_name)
        product_id = project.release.product_id if project.release else None
        with self.connect() as connection:
            found = connection.execute(query.filter_by(product_id=product_id))
            return {row.position: row.version_name for row in found}

    def start_product(self, id: str, product_name: str, version_name: str) -> Project:
        """Make a project that stands alone the first release of a new product."""
        product = {"id": new_id(), "name": tidy_name(product_name)}
        with self._editing(id) as connection:
            if read_project(connection, id).release:
                raise Conflict("Someone else has just set up this product. Reload the page.")
            connection.execute(products.insert(), product)
            _insert_release(connection, id, product["id"], version_name, position=0)
            return read_project(connection, id)

    def add_release(
        self,
        sibling: Project,
        version_name: str,
        data: FailureData,
        reading: Mapping[str, Any] | None = None,
        *,
        oldest: bool = False,
    ) -> Project:
        """Add a release to the product of `sibling`, as its newest, or else as its `oldest`."""
        if (place := sibling.release) is None:
            raise ValueError("The project is not in a product. Call `start_product` first.")
        with self.transaction() as store, store.connect() as connection:
            taken = store._claim_version(sibling, version_name)
            added = store.create(f"{place.product_name} {version_name}", data, reading)
            position = min(taken) - 1 if oldest else max(taken) + 1
            _insert_release(connection, added.id, place.product_id, version_name, position)
            return read_project(connection, added.id)

    def rename_product(self, project: Project, name: str, expected: str) -> None:
        """Rename the project's product, and those of its releases that are named after it."""
        if (place := project.release) is None:
            raise ValueError("The project is not in a product.")
        with self.transaction() as store, store.connect() as connection:
            renamed = products.update().filter_by(id=place.product_id, name=expected)
            if not connection.execute(renamed.values(name=tidy_name(name))).rowcount:
                raise Conflict("Someone else has just renamed this product. Reload the page.")
            for each in store.releases(project):
                if each.release and each.name == f"{expected} {each.release.version_name}":
                    store.rename(each.id, f"{name} {each.release.version_name}")

    def rename_version(self, id: str, version_name: str) -> None:
        """Change a release's version, and its name with it if it is named after the version."""
        version_name = tidy_name(version_name)
        with self.transaction() as store, store.connect() as connection:
            project = store.lock(id)
            if (place := project.release) is None or place.version_name == version_name:
                return
            if place.version_name.casefold() != version_name.casefold():
                store._claim_version(project, version_name)
            renamed = releases.update().filter_by(project_id=id).values(version_name=version_name)
            connection.execute(renamed)
            if project.name == f"{place.product_name} {place.version_name}":
                store.rename(id, f"{place.product_name} {version_name}")

    def verdicts(self, id: str) -> list[RecordedVerdict]:
        """Return the verdicts that were recorded for the project, oldest first."""
        query = sa.select(verdicts.c.verdict).filter_by(project_id=checked_id(id))
        with self.connect() as connection:
            oldest_first = query.order_by(verdicts.c.version, verdicts.c.day)
            return rows.read_verdicts(connection.scalars(oldest_first))

    def add_verdict(self, id: str, verdict: RecordedVerdict) -> None:
        """Record a verdict, in place of any given on the same day and version of the data."""
        with self._editing(id) as connection:
            rows.insert_verdict(connection, id, verdict)

    def forget_verdicts(self, id: str) -> None:
        """Remove the project's recorded verdicts, because they were about other data."""
        with self._editing(id) as connection:
            connection.execute(verdicts.delete().filter_by(project_id=id))

    def _claim_version(self, project: Project, version_name: str) -> dict[int, str]:
        """Lock the project's product, check that the version is free, and return those taken."""
        is_product = products.c.id == (project.release.product_id if project.release else None)
        with self.connect() as connection:
            connection.execute(products.update().where(is_product).values(name=products.c.name))
        taken = self.version_names(project)
        if tidy_name(version_name).casefold() in (name.casefold() for name in taken.values()):
            raise InputError(
                f"The product already has a release “{version_name}”, perhaps among the deleted "
                "projects. Choose another name."
            )
        return taken


def _insert_release(
    connection: sa.Connection, id: str, product_id: str, version_name: str, position: int
) -> None:
    place = {"product_id": product_id, "version_name": tidy_name(version_name)}
    connection.execute(releases.insert().values(project_id=id, position=position, **place))
