"""TSP: depth first over compound moves, which are short runs of productive relocations."""

from collections.abc import Iterator
from typing import NamedTuple

from crp.reference._baselines.search import DEEPEST, Search
from crp.reference._layout import Layout, Step
from crp.reference._measures import lwb

_COMPOUND_CHOICES = 150
_MOST_PRODUCTIVE_MOVES = 6
_COMPOUNDS_FOLLOWED = 3


class _Compound(NamedTuple):
    """They sort with the best first."""

    bound: int
    containers: int
    waste: int
    path: list[Step]
    layout: Layout


def improve(search: Search) -> None:
    _visit(search, search.root, [])


def _visit(search: Search, parent: Layout, path: list[Step]) -> None:
    if parent.is_solved() or len(path) >= DEEPEST:
        search.finish(parent, path)
        return
    compounds = sorted(_compounds(search, parent, path, 1, 0), key=lambda it: it[:4])
    for compound in compounds[:_COMPOUNDS_FOLLOWED]:
        if compound.bound < len(search.best) and not search.is_optimal():
            _visit(search, compound.layout, compound.path)


def _compounds(
    search: Search, layout: Layout, path: list[Step], choices: int, waste: int
) -> Iterator[_Compound]:
    """A compound move ends once the choices along it multiply to enough."""
    search.check_time()
    bound = len(path) + lwb(layout)
    if bound >= len(search.best):
        return
    if layout.is_solved() or choices >= _COMPOUND_CHOICES:
        yield _Compound(bound, layout.containers(), waste, path, layout)
        return
    steps = _productive_moves(layout, search.restricted)
    choices *= max(len(steps), 2)
    for step in steps:
        more = waste + _waste(layout, step)
        yield from _compounds(search, layout.after(step), [*path, step], choices, more)


def _waste(layout: Layout, step: Step) -> int:
    """The capacity that a move wastes or lacks."""
    return abs(layout.capacity(step[1]) - layout.top(step[0]))


def _productive_moves(layout: Layout, restricted: bool) -> list[Step]:
    """Good moves of blockers if there are any. Else those of well placed containers, and digs."""
    sources = layout.sources(restricted)
    of_blockers = _best_fits(layout, [s for s in sources if layout.has_badly_placed_top(s)])
    if of_blockers:
        return of_blockers[:_MOST_PRODUCTIVE_MOVES]
    steps = _best_fits(layout, sources)[: _MOST_PRODUCTIVE_MOVES // 3]
    for source in [stack for stack in sources if stack in layout.diggable_stacks()][:2]:
        targets = sorted(layout.destinations(source), key=layout.capacity, reverse=True)
        steps += [(source, target) for target in targets[: _MOST_PRODUCTIVE_MOVES // 2]]
    return steps


def _best_fits(layout: Layout, sources: list[int]) -> list[Step]:
    """The move of each top to its best fit, if it has one, with the least waste first."""
    fits = ((s, layout.best_fit(layout.top(s), layout.destinations(s))) for s in sources)
    steps = [(source, target) for source, target in fits if target is not None]
    return sorted(steps, key=lambda step: (_waste(layout, step), step))
