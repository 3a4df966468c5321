"""GLAH and GLAH' (the paper's Figs. 14 and 15), with no cut-off and no cache."""

from dataclasses import dataclass, field
from time import perf_counter

from crp._model.bays.options import GlahOptions
from crp.reference._greedy import greedy_steps
from crp.reference._layout import Layout, Step
from crp.reference._measures import lwb, measure
from crp.reference._shorten import shortened


@dataclass
class LookAhead:
    root: Layout
    options: GlahOptions
    restricted: bool
    deadline: float
    best: list[Step]
    _seen: set[object] = field(default_factory=set)
    _leader: tuple[tuple[int, int], list[Step]] | None = None
    """This step's best leaf: its score, and the path to it."""

    def run(self, lower_bound: int) -> list[Step]:
        layout = self.root.copy()
        played: list[Step] = []
        while max(len(played) + lwb(layout), lower_bound) < len(self.best):
            step = self._first_move_to_best_leaf(layout, played)
            if step is None:
                break
            played.append(step)
            layout.relocate(step)
        return self.best

    def _first_move_to_best_leaf(self, layout: Layout, played: list[Step]) -> Step | None:
        self._seen.clear()
        self._branch(layout, played, self.options.depth)
        leader = self._leader
        self._leader = None
        return None if leader is None else leader[1][len(played)]

    def _branch(self, parent: Layout, path: list[Step], depth_left: int) -> None:
        greedy_move = greedy_steps(parent, self.options, self.restricted)[0]
        for step in [greedy_move, *self._best_children(parent)]:
            if perf_counter() > self.deadline:
                return
            child = parent.after(step)
            key = (depth_left, child.key(self.restricted))
            if len(path) + 1 + lwb(child) >= len(self.best) or key in self._seen:
                continue
            self._seen.add(key)
            if depth_left == 1 or child.is_solved():
                self._visit_leaf(child, [*path, step])
            else:
                self._branch(child, [*path, step], depth_left - 1)

    def _visit_leaf(self, leaf: Layout, path: list[Step]) -> None:
        plan = path + greedy_steps(leaf, self.options, self.restricted)
        name = self.options.leaf_measure or "none"
        untidiness = measure(name, leaf)
        score = {
            "replace": (len(path) + untidiness, 0),
            "add": (len(plan) + untidiness, 0),
            "tiebreak": (len(plan), untidiness),
        }["tiebreak" if name == "none" else self.options.leaf_use]
        leads = self._leader is None or score < self._leader[0]
        if leads:
            self._leader = (score, path)
        if leads or len(plan) < len(self.best):
            self.best = min(self.best, shortened(self.root, plan, self.restricted), key=len)

    def _best_children(self, layout: Layout) -> list[Step]:
        kinds: list[list[tuple[int, Step]]] = [[] for _ in self.options.branch_limits]
        for source in layout.sources(self.restricted):
            top = layout.top(source)
            uncovered = layout.capacity(source, without_top=True)
            frees = layout.capacity(source) == layout.urgent()
            for target in layout.destinations(source):
                if len(layout.stacks[source]) == 1 and not layout.stacks[target]:
                    continue
                capacity = layout.capacity(target)
                if layout.has_badly_placed_top(source):
                    kind = (0 if top <= capacity else 2) + (not frees)
                    key = abs(capacity - top)
                elif top <= capacity:
                    kind = 4
                    key = capacity - uncovered
                else:
                    kind = 5
                    key = -capacity - uncovered
                kinds[kind].append((key, (source, target)))
        limits = self.options.branch_limits
        return [
            step
            for kind, limit in zip(kinds, limits, strict=True)
            for _, step in sorted(kind)[:limit]
        ]
