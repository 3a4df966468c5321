"""Works through a yard's blocks, here or on an executor, within one time limit."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from crp import _core
from crp._model.core_forms import error_for
from crp._model.errors import CrpError
from crp._model.yard.block import Block
from crp._model.yard.container import Container
from crp._model.yard.crane import Crane, core_crane
from crp._model.yard.moves import Lift, YardMove, moves_of
from crp._model.yard.orders import Order
from crp._solving.window import in_chunks, local_threads, workers_of

Answer = TypeVar("Answer")

_SECONDS_A_CONTAINER = 12e-6
"""For turning a block into the core's form, and its plan back."""
_LARGEST_CHUNK = 20


class Case(NamedTuple):
    """A block, and the order as it holds for that block."""

    block: Block
    order: Order
    deadline: float | None = None
    """On this machine's clock, so only for its own threads."""

    def planning(self) -> Any:
        order, limit = self.order, self.order.time_limit
        if limit is not None:
            if self.deadline is not None:
                limit = min(limit, self.deadline - perf_counter())
            limit = max(0.99 * limit - _SECONDS_A_CONTAINER * len(self.block.containers), 0.0)
        return core_crane(order.crane), order.between_bays, limit, order.effort, order.threads


def each_block(
    work: Callable[[Case, _core.Cancel], Answer],
    blocks: Sequence[Block],
    order: Order,
    executor: Any,
) -> Generator[Answer, None, None]:
    """In order, as they finish."""
    with ExitStack() as stack:
        is_here = executor is None
        if is_here:
            executor = stack.enter_context(local_threads(order.threads))
        cases = _cases(blocks, order, order.threads if is_here else workers_of(executor), is_here)
        chunks = in_chunks(executor, _LARGEST_CHUNK, _work_on, cases, work)
        for chunk in stack.enter_context(closing(chunks)):
            yield from chunk


def _cases(blocks: Sequence[Block], order: Order, workers: int, is_here: bool) -> list[Case]:
    """Each block's share of the time goes by its containers."""
    workers = max(workers, 1)
    order = order._replace(threads=max(workers // max(len(blocks), 1), 1) if is_here else 1)
    if order.time_limit is None or not blocks:
        return [Case(block, order) for block in blocks]
    rounds, total = math.ceil(len(blocks) / workers), sum(len(b.containers) + 1 for b in blocks)
    deadline = perf_counter() + order.time_limit if is_here else None
    shares = (len(blocks) * (len(block.containers) + 1) / total / rounds for block in blocks)
    return [
        Case(block, order._replace(time_limit=order.time_limit * share), deadline)
        for block, share in zip(
            blocks, (min(s, 1) if rounds > 1 else 1 for s in shares), strict=True
        )
    ]


def _work_on(
    cases: Sequence[Case], work: Callable[[Case, _core.Cancel], Answer], cancel: _core.Cancel
) -> list[Answer]:
    return [work(case, cancel) for case in cases]


@contextmanager
def core_failures() -> Iterator[None]:
    try:
        yield
    except _core.Failure as failure:
        raise error_for(failure.args) from None


def checked_moves(
    block: Block, crane: Crane, lifts: list[Lift], arrivals: Sequence[Container] = ()
) -> tuple[YardMove, ...]:
    """Every plan is replayed before anybody sees it."""
    made, breach = block.core.replay(core_crane(crane), lifts)
    if breach:
        raise CrpError(
            f"a fault in crp: its move {len(made) + 1} in {block.name} is refused: {breach}"
        )
    return tuple(moves_of(block, lifts, made, arrivals))


def frozen_of(block: Block) -> dict[str | int, str]:
    return {frozen.container.id: frozen.reason for frozen in block.frozen}


def no_room(between_bays: str) -> str:
    where = "in its bay (see --between-bays)" if between_bays == "never" else "in its block"
    return f"it cannot be dug out: no legal slot was found {where} for the containers on it"
