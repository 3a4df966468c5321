"""Fingerprints, by which `--resume` tells that a record is for this input and these settings.

A fingerprint is a hash of some text. Records from every release must keep theirs, so that text may
never change for an input that an earlier release could read. Hence the lists below are frozen, and
a field that is added later enters the text only where it is not at its default.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

from crp._model.bays.bay import Bay, rules_of
from crp._model.bays.entry import Entry, Rejected
from crp._model.bays.request import Request
from crp._model.yards.block import Block
from crp._model.yards.crane import TIMES, Crane
from crp._model.yards.departures import shown_departure
from crp._model.yards.goods import ANY_CLASS
from crp._model.yards.options import PlanOptions
from crp._model.yards.rules import BayRules, Cargo, Limits
from crp._model.yards.visits import VisitLog

_FIRST_CARGO_FIELDS = ("feet", "reefer", "dangerous", "oog", "full", "kilograms")
_FIRST_LIMITS_FIELDS = ("height", "plugs", "dangerous", "lengths")
_FIRST_CRANE_FIELDS = ("trolley", "gantry", "gantry_start", "handling", "lane")


class _Verbatim(str):
    """Text that `ascii` shows as it is."""

    def __repr__(self) -> str:
        return str(self)


def _hashed(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def _values(record: object, first: Sequence[str], defaults: Mapping[str, object]) -> list[object]:
    """The values of the `first` fields, then the name and value of each later one that is set."""
    later = ((name, getattr(record, name)) for name in defaults if name not in first)
    is_set = [(name, value) for name, value in later if value != defaults[name]]
    return [*(getattr(record, name) for name in first), *is_set]


@lru_cache(maxsize=1024)
def _cargo_values(cargo: Cargo) -> list[object]:
    return _values(cargo._replace(goods_name=""), _FIRST_CARGO_FIELDS, Cargo._field_defaults)


@lru_cache(maxsize=1024)
def _limits_values(limits: Limits) -> tuple[object, ...]:
    return tuple(
        _values(limits._replace(classes=ANY_CLASS), _FIRST_LIMITS_FIELDS, Limits._field_defaults)
    )


def _classes_text(cargoes: Iterable[Cargo], limits: Iterable[Limits]) -> str:
    """The classes of dangerous goods. They enter the text only where they can bar a move."""
    goods = [cargo for cargo in cargoes if cargo.dangerous]
    if not goods:
        return ""
    held = {cargo.classes for cargo in goods}
    is_barred = [any(classes & ~it.classes for classes in held) for it in limits]
    is_one_class = len(goods) == 1 or all(it.goods and it.goods == goods[0].goods for it in goods)
    if is_one_class and not any(is_barred):
        return ""
    return ascii(([cargo.goods_name for cargo in goods], is_barred))


def _as_call(name: str, first: Sequence[str], values: Sequence[object]) -> _Verbatim:
    """The values as a call, such as `Cargo(feet=20, reefer=False)`."""
    labels = chain((f"{field}=" for field in first), repeat(""))
    arguments = (f"{label}{value!a}" for label, value in zip(labels, values, strict=False))
    return _Verbatim(f"{name}({', '.join(arguments)})")


def _rules_text(rules: BayRules) -> str:
    limits = tuple(
        _as_call("Limits", _FIRST_LIMITS_FIELDS, _limits_values(of_stack))
        for of_stack in rules.limits
    )
    cargo = tuple(
        (id_, _as_call("Cargo", _FIRST_CARGO_FIELDS, _cargo_values(cargo)))
        for id_, cargo in rules.cargo
    )
    text = f"BayRules(limits={limits!a}, cargo={cargo!a}, weight_step={rules.weight_step})"
    return text + _classes_text((cargo for _, cargo in rules.cargo), rules.limits)


def bay_fingerprint(entry: Entry, request: Request, goal: Bay | None) -> str:
    """A bay's fingerprint. `crp-lines` computes the same for plain lines of JSON."""
    bay = (entry.stacks, entry.max_height, entry.ids) if isinstance(entry, Bay) else None
    text = f"({entry.name!a}, {bay!a}, {request_text(request, goal)})"
    if isinstance(entry, Bay) and (rules := rules_of(entry)):
        text += _rules_text(rules)
    return _hashed(text)


def request_text(request: Request, goal: Bay | None = None) -> str:
    """Every setting that can change a bay's plan."""
    settings: list[object] = [
        request.method,
        request.restricted,
        request.time_limit,
        request.effort,
    ]
    if request.sorts:
        settings += ["premarshal", request.budget, goal and (goal.stacks, goal.ids)]
    return ascii(tuple(settings))


def block_fingerprint(block: Block | Rejected, options: PlanOptions) -> str:
    facts: object = None
    classes = ""
    if isinstance(block, Block):
        ground = block.ground
        rows = range(len(block.ground.rows))
        bays = [(bay.label, bay.along, bay.overlaps) for bay in ground.bays]
        of_stacks = [ground.limits(bay, row) for bay in range(len(bays)) for row in rows]
        limits = list(map(_limits_values, of_stacks))
        classes = _classes_text((it.cargo for it in block.placements), of_stacks)
        boxes = [
            (box.id, stack, tier, *_cargo_values(cargo), block.shown(box.departure), box.sequence)
            for box, (stack, tier, cargo) in zip(block.containers, block.placements, strict=True)
        ]
        frozen = [each.container.id for each in block.frozen]
        facts = bays, ground.rows, limits, ground.weight_step, boxes, frozen
        classes += ground.lane or ""
    return _hashed(ascii((block.name, facts, plan_options_text(options))) + classes)


def plan_options_text(options: PlanOptions) -> str:
    """Every setting that can change a block's plan."""
    until = None if options.until is None else shown_departure(options.until)
    night = options.night and (options.night.moves, options.night.seconds)
    settings: list[object] = [
        options.between_bays,
        options.time_limit,
        options.effort,
        until,
        night,
    ]
    if options.window:
        settings.append(options.window.length)
    if options.history:
        settings.append(_log_fingerprint(options.history))
    settings += (
        (it.name, it.blocks, it.transfer, _crane_values(it.crane)) for it in options.cranes
    )
    if options.restricted:
        settings.append("restricted")
    return ascii(("plan", *_crane_values(options.crane), *settings))


def _crane_values(crane: Crane) -> list[object]:
    """A time of 40 and one of 40.0 are the same."""
    defaults = {field.name: field.default for field in fields(Crane)}
    times: Any = {name: float(getattr(crane, name)) for name in TIMES}
    return _values(replace(crane, **times), _FIRST_CRANE_FIELDS, defaults)


@lru_cache(maxsize=1)
def _log_fingerprint(log: VisitLog) -> str:
    visits = [(v.id, v.arrival, v.departure, v.expected, v.groups) for v in log.visits]
    return _hashed(ascii((log.groupings, visits)))
