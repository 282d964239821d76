"""The program knows nodes by text. This turns the user's own objects into names, and back."""

import ast
import re
from collections.abc import Hashable, Iterable, Sequence

from ._errors import InputError

LITERAL_START = re.compile(r"""[-\d('"]|b['"]|True$|False$""")


def is_plain(node: Hashable) -> bool:
    """Say whether a node is text that the program keeps, and shows, as it is."""
    return isinstance(node, str) and node != "" and node.isprintable() and node == node.strip()


def builtin(value: object) -> object:
    """Return a NumPy scalar as Python's own."""
    if isinstance(value, tuple):
        return tuple(map(builtin, value))
    if hasattr(value, "item") and getattr(value, "shape", None) == ():
        return value.item()
    return value


def literal(node: Hashable) -> str:
    """Spell a node so that from_literal gives it back, if it is of a built-in type."""
    if type(node) is int:
        return str(node)
    value = builtin(node)
    if isinstance(value, (int, float, tuple, bytes)) and is_plain(spelled := repr(value)):
        return spelled
    text = str(value)
    return text if is_plain(text) and not LITERAL_START.match(text) else repr(text)


def from_literal(name: str) -> Hashable:
    if not LITERAL_START.match(name):
        return name
    try:
        node: Hashable = int(name) if name.isdecimal() else ast.literal_eval(name)
        hash(node)
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return name
    return node


class Names:
    """The names of a stored network, whose nodes are either text or Python literals."""

    def __init__(self, literals: bool = False) -> None:
        self.literals = literals

    def name(self, node: Hashable) -> str:
        return literal(node) if self.literals else str(node)

    def spell(self, node: Hashable) -> str:
        """Return the name of a node that the network need not have."""
        try:
            return self.name(node)
        except InputError:
            return Names.name(self, node)

    def node(self, name: str) -> Hashable:
        return from_literal(name) if self.literals else name

    def order(self, names: Sequence[str]) -> Sequence[int]:
        """Return the positions that put names in the user's order."""
        return range(len(names))


class KnownNames(Names):
    """The names of a network whose node objects are at hand."""

    def __init__(self, nodes: Sequence[Hashable], texts: Sequence[str] | None = None) -> None:
        """Take the nodes, and the program's own spelling of them if it has one."""
        plain = nodes if texts is None else texts
        super().__init__(literals=not all(map(is_plain, plain)))
        self.nodes = list(nodes)
        self.names = distinct(map(literal, nodes) if self.literals else map(str, plain))
        self._index()

    def _index(self) -> None:
        self.by_node = dict(zip(self.nodes, self.names))
        self.positions = {name: at for at, name in enumerate(self.names)}

    def name(self, node: Hashable) -> str:
        if node in self.by_node:
            return self.by_node[node]
        if str(node) in self.positions:  # as 7 and "7" are one node in a table
            return str(node)
        raise InputError(f"the network has no node {node!r}; its first is {self.nodes[0]!r}")

    def follow(self, known: Names, rows: int) -> None:
        """Name the nodes as another network does. If that pairs its nodes with their sides, so are these, the first being rows."""
        sides = [("row" if at < rows else "column", node) for at, node in enumerate(self.nodes)]
        if rows and isinstance(known, KnownNames) and any(node in known.by_node for node in sides):
            self.nodes = list(sides)
        self.literals, self.names = known.literals, distinct(map(known.spell, self.nodes))
        self._index()

    def admit(self, value: Hashable) -> str:
        """Return the name of a value in a table of nodes, which the program may find to be a further node."""
        if isinstance(value, bool) or value not in self.by_node:
            name = literal(value) if isinstance(value, tuple) else str(value)
            if name.strip() not in self.positions:
                self.positions[name.strip()] = len(self.nodes)
                self.nodes.append(value)
                self.by_node.setdefault(value, name.strip())
            return name
        return self.by_node[value]

    def keep_fitted(self, fitted: Iterable[str]) -> None:
        """Forget the admitted values that proved not to be nodes. If the fit has no other nodes, those named the rows of a matrix."""
        if len(self.nodes) == len(self.names):
            return
        stored = set(fitted)
        added = [name for name, at in self.positions.items() if at >= len(self.names) and name in stored]
        self.names = added if stored.isdisjoint(self.names) else self.names + added
        self.nodes = [self.nodes[self.positions[name]] for name in self.names]
        self._index()

    def node(self, name: str) -> Hashable:
        # A file of nodes can add to those of the object.
        return self.nodes[self.positions[name]] if name in self.positions else name

    def order(self, names: Sequence[str]) -> Sequence[int]:
        positions = [self.positions.get(name, len(self.nodes)) for name in names]
        return sorted(range(len(names)), key=positions.__getitem__)


def distinct(names: Iterable[str]) -> list[str]:
    """Number the names of different objects that print alike."""
    taken: dict[str, None] = {}
    for at, name in enumerate(names):
        while name in taken:
            name += f" (#{at + 1})"
        taken[name] = None
    return list(taken)
