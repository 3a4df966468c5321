"""IDA*: deepens on the bound LWB, and finishes each frontier node by PR4."""

from crp.reference._baselines.search import DEEPEST, Search
from crp.reference._layout import Layout, Step
from crp.reference._measures import lwb

_MOST_REMEMBERED = 400_000


def improve(search: Search) -> None:
    # Retrieving at once can miss the optimum under restricted rules with ties.
    proves = not (search.restricted and search.root.has_ties)
    limit = lwb(search.root)
    while limit < len(search.best) and not search.is_optimal():
        _visit(search, search.root, [], limit, {})
        if proves and limit == search.lower_bound and limit < min(len(search.best), DEEPEST):
            search.lower_bound += 1
        limit += 1


def _visit(
    search: Search, parent: Layout, path: list[Step], limit: int, reached: dict[object, int]
) -> None:
    """`reached` has the shortest path to each layout within this limit."""
    is_frontier = True
    depth = len(path) + 1
    for source in [] if parent.is_solved() else parent.sources(search.restricted):
        for target in parent.destinations(source):
            search.check_time()
            child = parent.after((source, target))
            if depth > DEEPEST or depth + lwb(child) > min(limit, len(search.best) - 1):
                continue
            is_frontier = False
            key = child.key(search.restricted)
            if depth < reached.get(key, depth + 1):
                if len(reached) < _MOST_REMEMBERED:
                    reached[key] = depth
                _visit(search, child, [*path, (source, target)], limit, reached)
    if is_frontier:
        search.finish(parent, path)
