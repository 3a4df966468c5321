"""A bay in which each container leaves as soon as it can, in plain Python."""

import copy
import math
from collections import deque


class Played:
    def __init__(self, bay, restricted):
        self.stacks = [list(stack) for stack in bay.stacks]
        self.height = bay.max_height or math.inf
        self.restricted = restricted
        self.due = sorted(p for stack in bay.stacks for p in stack if p is not None)
        self.moves, self.relocations, self.dig = [], 0, None
        self._retrieve()

    def _retrieve(self):
        while self.due and (ready := [s for s in self.stacks if s[-1:] == self.due[:1]]):
            # The stack that was dug comes first, as the restricted rule demands.
            dug = [] if self.dig is None else self.stacks[self.dig]
            stack = dug if dug[-1:] == self.due[:1] else ready[0]
            self.moves.append((next(i for i, s in enumerate(self.stacks) if s is stack), None))
            stack.pop()
            self.due.pop(0)
            self.dig = None

    def _may_lift(self, source):
        stack = self.stacks[source]
        if not self.restricted:
            return bool(stack)
        if self.dig is not None or self.due[0] not in stack:
            return source == self.dig
        room = sum(self.height - len(s) for i, s in enumerate(self.stacks) if i != source)
        return stack[::-1].index(self.due[0]) <= room

    def legal(self):
        stacks = range(len(self.stacks)) if self.due else ()
        return [
            (source, target)
            for source in filter(self._may_lift, stacks)
            for target in stacks
            if target != source and len(self.stacks[target]) < self.height
        ]

    def relocate(self, source, target):
        self.stacks[target].append(self.stacks[source].pop())
        self.moves.append((source, target))
        self.relocations += 1
        self.dig = source
        self._retrieve()

    def after(self, move):
        child = copy.copy(self)
        child.stacks, child.due, child.moves = list(map(list, self.stacks)), [*self.due], []
        child.relocate(*move)
        return child

    def fewest_relocations(self):
        """The relocations so far and the fewest still needed, by trying all moves."""
        queue, seen = deque([self]), set()
        while (played := queue.popleft()).due:
            for child in map(played.after, played.legal()):
                dug = child.stacks[child.dig] if self.restricted and child.dig is not None else 0
                if (key := (*sorted(map(str, child.stacks)), str(dug))) not in seen:
                    seen.add(key)
                    queue.append(child)
        return played.relocations
