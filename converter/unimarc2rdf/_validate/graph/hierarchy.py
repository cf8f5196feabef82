"""Find cycles and ancestors in a directed graph of any depth, without a transitive closure.

Nodes are numbers and everything is kept in arrays: about 50 bytes for a node and 16 for a link.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

_NONE = -1


def _filled(size: int, value: int = 0) -> "array[int]":
    return array("i", [value]) * size


class _Neighbours:
    """Adjacency lists in two flat arrays. The neighbours of a node are one slice of `ends`."""

    def __init__(self, size: int, starts: Sequence[int], ends: Sequence[int]) -> None:
        counts = _filled(size + 1)
        for start in starts:
            counts[start] += 1
        self.offsets = offsets = array("i", accumulate(counts))
        self.ends = _filled(len(ends))
        for start, end in zip(reversed(starts), reversed(ends), strict=True):
            offsets[start] -= 1
            self.ends[offsets[start]] = end

    def __getitem__(self, node: int) -> Sequence[int]:
        return self.ends[self.offsets[node] : self.offsets[node + 1]]


class Hierarchy:
    """A graph of (child, parent) links, condensed into its strongly connected components.

    Tarjan's search runs down from the top and numbers each component as it leaves it. So the
    components from `first[c]` up to c are certainly below component c, and those outside
    `lowest[c]` to c certainly are not. Only a component between the two bounds needs a search
    through its parents. In a tree the bounds are equal, so no search is needed.

    A cycle here is a component of several nodes, so cycles that share a node count as one.
    """

    def __init__(self, size: int, links: Iterable[tuple[int, int]]) -> None:
        """Build the hierarchy from (child, parent) links between the nodes 0 to `size` - 1."""
        children, parents, has_parent = array("i"), array("i"), bytearray(size)
        for child, parent in links:
            children.append(child)
            parents.append(parent)
            has_parent[child] = True
        self._component, self._first = _filled(size, _NONE), array("i")
        self._cycles: dict[int, Sequence[int]] = {}
        tops = array("i", (node for node in range(size) if not has_parent[node]))
        self._search(_Neighbours(size, parents, children), tops, range(size))
        self._condense(children, parents)

    def cycles(self) -> Iterator[Sequence[int]]:
        """Yield the members of each cycle. A simple ring is listed from child to parent."""
        return iter(self._cycles.values())

    def in_one_cycle(self, one: int, other: int) -> bool:
        component = self._component[one]
        return component == self._component[other] and component in self._cycles

    def is_ancestor(self, upper: int, lower: int) -> bool:
        """True if `upper` is an ancestor of `lower`, and the two are not in the same cycle."""
        top, bottom = self._component[upper], self._component[lower]
        return self._lowest[top] <= bottom < top and self._reaches(top, [bottom])

    def is_shortcut(self, child: int, parent: int) -> bool:
        """True if a longer path also leads from child to parent, and neither is in a cycle."""
        top, bottom = self._component[parent], self._component[child]
        if top in self._cycles or bottom in self._cycles:
            return False
        return self._level[bottom] > self._level[top] + 1 and self._reaches(
            top, self._parents[bottom]
        )

    def _reaches(self, top: int, starts: Sequence[int]) -> bool:
        first, lowest, level = self._first[top], self._lowest[top], self._level[top]
        waiting, seen = list(starts), set(starts)
        while waiting:
            component = waiting.pop()
            if first <= component < top:
                return True
            if lowest <= component < top and self._level[component] > level:
                for parent in self._parents[component]:
                    if parent == top:
                        return True
                    if parent not in seen:
                        seen.add(parent)
                        waiting.append(parent)
        return False

    def _search(self, children: _Neighbours, *starts: Iterable[int]) -> None:
        """Run Tarjan's algorithm without recursion, since a chain can exceed Python's stack."""
        component, size = self._component, len(self._component)
        rank, reach, next_link = _filled(size, _NONE), _filled(size), children.offsets[:]
        open_nodes, path, firsts = array("i"), array("i"), array("i")

        def enter(node: int) -> None:
            rank[node] = reach[node] = len(open_nodes)
            open_nodes.append(node)
            path.append(node)
            firsts.append(len(self._first))

        for start in (node for nodes in starts for node in nodes if rank[node] == _NONE):
            enter(start)
            while path:
                node = path[-1]
                if next_link[node] < children.offsets[node + 1]:
                    child = children.ends[next_link[node]]
                    next_link[node] += 1
                    if rank[child] == _NONE:
                        enter(child)
                    elif component[child] == _NONE:
                        reach[node] = min(reach[node], rank[child])
                    continue
                path.pop()
                first = firsts.pop()
                if reach[node] < rank[node]:
                    reach[path[-1]] = min(reach[path[-1]], reach[node])
                else:
                    self._close(open_nodes[rank[node] :], first)
                    del open_nodes[rank[node] :]

    def _close(self, members: Sequence[int], first: int) -> None:
        number = len(self._first)
        self._first.append(first)
        for member in members:
            self._component[member] = number
        if len(members) > 1:
            self._cycles[number] = members[::-1]

    def _condense(self, children: Sequence[int], parents: Sequence[int]) -> None:
        size, component = len(self._first), self._component
        lower, upper = array("i"), array("i")
        for child, parent in zip(children, parents, strict=True):
            if component[child] != component[parent]:
                lower.append(component[child])
                upper.append(component[parent])
        self._parents = _Neighbours(size, lower, upper)
        # A parent's number is always higher than its child's.
        self._lowest = lowest = self._first[:]
        for child in range(size):
            for parent in self._parents[child]:
                lowest[parent] = min(lowest[parent], lowest[child])
        self._level = level = _filled(size)
        for child in reversed(range(size)):
            for parent in self._parents[child]:
                level[child] = max(level[child], level[parent] + 1)
