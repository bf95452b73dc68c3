"""A browser tab without the browser: it lays out a page and runs its callbacks over HTTP."""

import json
from collections import Counter
from urllib.parse import urlsplit

# A longer chain of callbacks is taken for an endless loop. No page's chain comes near it.
_MOST_ROUNDS = 12


def components(node):
    """Every component in a serialised layout."""
    if isinstance(node, dict) and "namespace" in node:
        yield node
        node = list(node["props"].values())
    if isinstance(node, list):
        for child in node:
            yield from components(child)


def _words(node):
    """The text in a serialised layout."""
    if isinstance(node, dict) and "namespace" in node:
        node = [node["props"].get(name) for name in ("label", "description", "children")]
    if isinstance(node, list):
        return " ".join(filter(None, map(_words, node)))
    return "" if node is None or isinstance(node, bool | dict) else str(node)


def outputs_of(callback):
    """The id and property of each output of a callback that `/_dash-dependencies` lists."""
    if callback.get("no_output"):
        return []
    named = (part.rsplit(".", 1) for part in callback["output"].strip(".").split("..."))
    return [{"id": id, "property": prop} for id, prop in named]


class Tab:
    """One open tab. `props` holds the properties of each component on its page, by id.

    It leaves out what needs a browser: client-side, background and pattern-matching callbacks.
    """

    def __init__(self, app):
        """`app` may also be a `servers.Client`, for a server in another process."""
        self._client = app.server.test_client() if hasattr(app, "server") else app
        self._layout = self._client.get("/_dash-layout").json
        self._callbacks = [
            callback
            for callback in self._client.get("/_dash-dependencies").json
            if not callback["clientside_function"]
            and not callback["background"]
            and "{" not in json.dumps([callback["output"], *self._ids(callback)])
        ]
        self._index()

    def open(self, address):
        """Go to an address, and run every callback that fills its page in."""
        parts = urlsplit(address)
        self.set("route", {"path": parts.path, "search": parts.query}, prop="data")

    def set(self, id, value, prop="value"):
        """Change a control, and run what follows from it."""
        self.props[id][prop] = value
        changed, new_ids = {f"{id}.{prop}"}, set()
        for turn in range(_MOST_ROUNDS):
            due = [
                (c, why)
                for c in self._callbacks
                if (why := self._due(c, changed, new_ids, not turn))
            ]
            if not due:
                return
            changed, new_ids = set(), set()
            for callback, why in due:
                if self._is_on_page(callback):
                    self._run(callback, why, changed, new_ids)
        raise AssertionError("the callbacks never settled")

    def text(self, id="page"):
        """The words inside a component, joined by spaces."""
        return _words(self.props[id].get("children"))

    def ids_of(self, kind):
        """The ids of the components of one type, such as "Slider"."""
        found = (
            node["props"].get("id") for node in components(self._layout) if node["type"] == kind
        )
        return [id for id in found if isinstance(id, str)]

    @property
    def notifications(self):
        """The messages that were sent last."""
        return [
            note["message"] for note in self.props["notifications"].get("sendNotifications", [])
        ]

    def _index(self):
        everything = [node["props"] for node in components(self._layout)]
        ids = Counter(str(props["id"]) for props in everything if "id" in props)
        assert [id for id, uses in ids.items() if uses > 1] == [], "an id is used twice"
        self.props = {
            props["id"]: props for props in everything if isinstance(props.get("id"), str)
        }

    @staticmethod
    def _ids(callback):
        return [item["id"] for item in callback["inputs"] + callback["state"]]

    def _is_on_page(self, callback):
        items = callback["inputs"] + callback["state"] + outputs_of(callback)
        return all(item["id"] in self.props or item.get("allow_optional") for item in items)

    def _due(self, callback, changed, new_ids, by_user):
        """The inputs that changed, as Dash sends them, or None if the callback need not run."""
        own = {f"{item['id']}.{item['property'].split('@')[0]}" for item in outputs_of(callback)}
        causes = {f"{item['id']}.{item['property']}" for item in callback["inputs"]} & changed
        if not by_user:
            causes -= own
        items = callback["inputs"] + outputs_of(callback)
        is_new = not callback["prevent_initial_call"] and any(i["id"] in new_ids for i in items)
        return {"changedPropIds": sorted(causes)} if causes or is_new else None

    def _run(self, callback, why, changed, new_ids):
        """Call the server and apply its answer, adding to the sets `changed` and `new_ids`."""

        def filled(items):
            return [i | {"value": self.props.get(i["id"], {}).get(i["property"])} for i in items]

        outputs = outputs_of(callback)
        request = why | {
            "output": callback["output"],
            "outputs": outputs[0] if outputs and ".." not in callback["output"] else outputs,
            "inputs": filled(callback["inputs"]),
            "state": filled(callback["state"]),
        }
        response = self._client.post("/_dash-update-component", json=request)
        assert response.status_code in (200, 204), response.text
        answer = response.json if response.status_code == 200 else {}
        for id, updates in [
            *answer.get("response", {}).items(),
            *answer.get("sideUpdate", {}).items(),
        ]:
            for prop, value in updates.items():
                self.props.get(id, {})[prop] = value
                changed.add(f"{id}.{prop}")
                fresh = [node["props"] for node in components(value)]
                new_ids |= {props["id"] for props in fresh if isinstance(props.get("id"), str)}
                changed -= {name for name in changed if name.rsplit(".", 1)[0] in new_ids - {id}}
            self._index()
