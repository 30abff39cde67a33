"""Dash components in the JSON form that the browser takes, and the changes from one tree of them to the next."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
import orjson

Node: TypeAlias = dict[str, Any]
Action: TypeAlias = Mapping[str, Any]
"""What a control sends: `{"do": name, ...}`. An error is shown by the control whose key is `"at"`, or else the name."""


class NotKeptError(Exception):
    """The browser cannot keep a component: it does not show it, or what holds it is drawn afresh."""


def tag(name: str, *children: Node | str | None, **props: Any) -> Node:
    """A `dash.html` component. `aria_label` stands for `aria-label`."""
    props = {key.replace("_", "-"): value for key, value in props.items()}
    return _node("dash_html_components", name, children=[child for child in children if child], **props)


def core(name: str, **props: Any) -> Node:
    """A `dash.dcc` component."""
    return _node("dash_core_components", name, **props)


def own(component: str, **props: Any) -> Node:
    """One of the small components in `assets/`."""
    return _node("quanto", component, **props)


def kept(name: str, kind: str) -> Node:
    """Stands for the component with this id, as the browser shows it now."""
    return {**tag(kind, id=name), "kept": True}


def changes(roots: list[Node], shown: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, str]]:
    """New props for each component that differs from what is `shown`, and the digests of the new tree.

    A component's digest leaves out its descendants that have ids, so a drag sends only the charts that it moved.
    While any node is `kept`, so are the digests of all that is not in the tree, since its descendants are among them.
    """
    updates: dict[str, Any] = {}
    digests: dict[str, str] = {}

    def visit(node: Node, sent: bool) -> None:
        inner: list[Node] = []
        name = node["props"]["id"]
        if node.get("kept"):
            if sent or name not in shown:
                raise NotKeptError(name)
            digests.update({key: str(digest) for key, digest in shown.items() if key not in digests})
            return
        digests[name] = hashlib.blake2b(to_json(_outline(node, inner)), digest_size=6).hexdigest()
        if not sent and shown.get(name) != digests[name]:
            updates[name], sent = {key: value for key, value in node["props"].items() if key != "id"}, True
        for child in inner:
            visit(child, sent)

    for root in roots:
        visit(root, sent=False)
    return updates, digests


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in _children(node):
        if isinstance(child, dict):
            yield from walk(child)


def to_json(value: object) -> bytes:
    """NaN becomes null, and NumPy's dates become ISO days."""
    return orjson.dumps(value, default=_plain)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "M":
            return np.asarray(value, dtype="datetime64[D]").tolist()
        if value.dtype.kind == "f":
            return orjson.Fragment(orjson.dumps(np.array(value, order="C")[()], option=orjson.OPT_SERIALIZE_NUMPY))
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"{type(value).__name__} cannot be sent to the browser")


def _node(namespace: str, kind: str, /, **props: Any) -> Node:
    return {"namespace": namespace, "type": kind, "props": props}


def _children(node: Node) -> list[Node | str]:
    children = node["props"].get("children")
    return children if isinstance(children, list) else []


def _outline(node: Node, inner: list[Node]) -> Node:
    def child_outline(child: Node | str) -> object:
        if isinstance(child, str):
            return child
        if "id" in child["props"]:
            inner.append(child)
            return [child["type"], child["props"]["id"]]
        return _outline(child, inner)

    return {**node, "inside": [child_outline(child) for child in _children(node)], "props": _own_props(node)}


def _own_props(node: Node) -> dict[str, Any]:
    return {key: value for key, value in node["props"].items() if key != "children" or not isinstance(value, list)}
