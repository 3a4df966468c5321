"""A bay as lists of ranks, and the rules of the problem."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeAlias

from crp._model.bays.bay import Bay, infeasible

Step: TypeAlias = tuple[int, int]


@dataclass
class Layout:
    """Rank 1 leaves first. Containers that stay share the last rank."""

    stacks: list[list[int]]
    max_height: int
    priorities: list[int]
    """The user's priority of each rank, from rank 1."""
    has_ties: bool
    """Whether two containers that leave share a priority."""
    dig: int | None = None
    """The source of the last relocation, if nothing was retrieved since."""

    @staticmethod
    def of(bay: Bay) -> Layout:
        everything = [priority for stack in bay.stacks for priority in stack]
        priorities = sorted({priority for priority in everything if priority is not None})
        rank: dict[int | None, int] = {p: place for place, p in enumerate(priorities, 1)}
        has_ties = len(priorities) + everything.count(None) < len(everything)
        if None in everything:
            priorities.append(priorities[-1] + 1 if priorities else 0)
            rank[None] = len(priorities)
        stacks = [[rank[priority] for priority in stack] for stack in bay.stacks]
        room_for_all = max(len(everything), 1)
        return Layout(
            stacks, min(bay.max_height or room_for_all, room_for_all), priorities, has_ties
        )

    def copy(self) -> Layout:
        return replace(self, stacks=[list(stack) for stack in self.stacks])

    @property
    def indices(self) -> range:
        return range(len(self.stacks))

    def capacity(self, stack: int, without_top: bool = False) -> int:
        """The smallest rank in a stack; an empty one takes every rank."""
        ranks = self.stacks[stack][:-1] if without_top else self.stacks[stack]
        return min(ranks, default=len(self.priorities) + 1)

    def top(self, stack: int) -> int:
        return self.stacks[stack][-1]

    def free_slots(self, stack: int) -> int:
        return self.max_height - len(self.stacks[stack])

    def urgent(self) -> int:
        return min(map(self.capacity, self.indices))

    def has_badly_placed_top(self, stack: int) -> bool:
        return bool(self.stacks[stack]) and self.top(stack) > self.capacity(stack)

    def is_solved(self) -> bool:
        """Whether only retrievals are left."""
        return all(stack == sorted(stack, reverse=True) for stack in self.stacks)

    def open_stacks(self, *excluded: int) -> list[int]:
        return [s for s in self.indices if self.free_slots(s) > 0 and s not in excluded]

    def destinations(self, source: int) -> list[int]:
        """The other stacks with room, of which only the first empty one."""
        spare = [stack for stack in self.indices if not self.stacks[stack]][1:]
        return self.open_stacks(source, *spare)

    def containers(self) -> int:
        return sum(map(len, self.stacks))

    def after(self, step: Step) -> Layout:
        child = self.copy()
        child.relocate(step)
        return child

    def blockers(self, stack: int) -> list[int]:
        """The ranks above the highest most urgent container of a stack, top first."""
        downward = self.stacks[stack][::-1]
        return downward[: downward.index(self.capacity(stack))]

    def diggable_stacks(self) -> list[int]:
        """The stacks with a most urgent container whose blockers fit on the others."""
        urgent = self.urgent()
        return [
            stack
            for stack in self.indices
            if self.capacity(stack) == urgent
            and len(self.blockers(stack)) <= sum(map(self.free_slots, self.open_stacks(stack)))
        ]

    def sources(self, restricted: bool) -> list[int]:
        if not restricted:
            return [stack for stack in self.indices if self.stacks[stack]]
        return self.diggable_stacks() if self.dig is None else [self.dig]

    def best_fit(self, rank: int, stacks: list[int]) -> int | None:
        fitting = [stack for stack in stacks if self.capacity(stack) >= rank]
        return min(fitting, key=self.capacity, default=None)

    def key(self, restricted: bool) -> object:
        """A key that is equal for layouts that differ only in the order of their stacks."""
        urgent = self.urgent()
        several = sum(self.capacity(stack) == urgent for stack in self.indices) > 1
        dug = (
            tuple(self.stacks[self.dig]) if restricted and several and self.dig is not None else ()
        )
        return tuple(sorted(map(tuple, self.stacks))), dug

    def retrieve_ready(self) -> list[int]:
        """Retrieves all that can leave, and returns the stacks. A solved layout is left alone."""
        emptied: list[int] = []
        while not self.is_solved():
            urgent = self.urgent()
            ready = [s for s in self.indices if self.stacks[s] and self.top(s) == urgent]
            if not ready:
                break
            self.stacks[ready[0]].pop()
            emptied.append(ready[0])
        return emptied

    def relocate(self, step: Step) -> list[int]:
        """Moves a container, then retrieves all that can leave and returns those stacks."""
        source, target = step
        self.stacks[target].append(self.stacks[source].pop())
        uncovered = self.stacks[source][-1:] == [self.urgent()]
        self.dig = None if uncovered else source
        return self.retrieve_ready()


def check_feasible(bay: Bay, layout: Layout) -> None:
    """Raises if no plan exists.

    When its turn comes, all that is not below a container must fit on the other stacks.
    """
    turns = sorted(
        (rank, -tier, stack)
        for stack, ranks in enumerate(layout.stacks)
        for tier, rank in enumerate(ranks, 1)
    )
    others = len(layout.stacks) - 1
    crowds = [len(turns) - turn + negated_tier for turn, (_, negated_tier, _) in enumerate(turns)]
    for crowd, (_, negated_tier, stack) in zip(crowds, turns, strict=True):
        if crowd > others * layout.max_height:
            raise infeasible(
                bay, stack, -negated_tier, -(-max(crowds) // others) if others else None
            )
