"""Cycles and ancestry in a directed graph of any depth, without computing its closure."""

from collections.abc import Iterable, Iterator


class Hierarchy:
    """A graph of (child, parent) links, with each knot of cycles drawn together into one group.

    Tarjan's search runs down from the top and numbers the groups as it leaves them. So the groups
    found while in group g, `first[g]` to g, are surely below it, and none outside `lowest[g]` to g
    can be. In a tree the two ranges are equal; elsewhere they cut the search short.
    """

    def __init__(self, links: Iterable[tuple[str, str]]) -> None:
        self._index: dict[str, int] = {}
        self._children: list[list[int]] = []
        has_parent = set()
        for child, parent in links:
            below = self._node(child)
            self._children[self._node(parent)].append(below)
            has_parent.add(below)
        self._names = list(self._index)
        self._group = [-1] * len(self._names)
        self._first: list[int] = []
        self._knots: dict[int, list[int]] = {}
        self._search(sorted(range(len(self._names)), key=has_parent.__contains__))
        self._join_groups()

    def cycles(self) -> Iterator[tuple[str, ...]]:
        """Each knot's members: a plain ring from child to parent, its least member first."""
        for members in self._knots.values():
            names = [self._names[member] for member in members]
            start = names.index(min(names))
            yield (*names[start:], *names[:start])

    def is_ancestor(self, upper: str, lower: str) -> bool:
        """Whether `upper` is above `lower`. Members of one cycle are not above each other."""
        if upper not in self._index or lower not in self._index:
            return False
        top, bottom = self._group[self._index[upper]], self._group[self._index[lower]]
        return self._reaches(top, [bottom])

    def is_shortcut(self, child: str, parent: str) -> bool:
        """Whether a longer way also leads up from the child to its parent, cycles apart."""
        top, bottom = self._group[self._index[parent]], self._group[self._index[child]]
        if top in self._knots or bottom in self._knots:
            return False
        return self._level[bottom] > self._level[top] + 1 and self._reaches(
            top, self._parents[bottom]
        )

    def _reaches(self, top: int, starts: list[int]) -> bool:
        first, lowest, level = self._first[top], self._lowest[top], self._level[top]
        waiting, seen = list(starts), set(starts)
        while waiting:
            group = waiting.pop()
            if first <= group < top:
                return True
            if lowest <= group < top and self._level[group] > level:
                for parent in self._parents[group]:
                    if parent == top:
                        return True
                    if parent not in seen:
                        seen.add(parent)
                        waiting.append(parent)
        return False

    def _node(self, name: str) -> int:
        node = self._index.setdefault(name, len(self._children))
        if node == len(self._children):
            self._children.append([])
        return node

    def _search(self, starts: list[int]) -> None:
        """Tarjan's algorithm, with a stack of its own since chains outgrow Python's."""
        group = self._group
        rank, reach = [-1] * len(group), [0] * len(group)
        open_nodes: list[int] = []
        path: list[tuple[int, Iterator[int], int]] = []

        def enter(node: int) -> None:
            rank[node] = reach[node] = len(open_nodes)
            open_nodes.append(node)
            path.append((node, iter(self._children[node]), len(self._first)))

        for start in starts:
            if rank[start] < 0:
                enter(start)
            while path:
                node, children, first = path[-1]
                for child in children:
                    if rank[child] < 0:
                        enter(child)
                        break
                    if group[child] < 0:
                        reach[node] = min(reach[node], rank[child])
                else:
                    path.pop()
                    if reach[node] < rank[node]:
                        above = path[-1][0]
                        reach[above] = min(reach[above], reach[node])
                    else:
                        self._close(open_nodes[rank[node] :], first)
                        del open_nodes[rank[node] :]

    def _close(self, members: list[int], first: int) -> None:
        number = len(self._first)
        self._first.append(first)
        for member in members:
            self._group[member] = number
        if len(members) > 1:
            self._knots[number] = members[::-1]

    def _join_groups(self) -> None:
        self._parents: list[list[int]] = [[] for _ in self._first]
        for node, children in enumerate(self._children):
            for child in children:
                if self._group[child] != self._group[node]:
                    self._parents[self._group[child]].append(self._group[node])
        # A parent's number is always higher than its child's.
        self._lowest = list(self._first)
        for group, parents in enumerate(self._parents):
            for parent in parents:
                self._lowest[parent] = min(self._lowest[parent], self._lowest[group])
        self._level = [0] * len(self._first)
        for group in reversed(range(len(self._first))):
            for parent in self._parents[group]:
                self._level[group] = max(self._level[group], self._level[parent] + 1)
