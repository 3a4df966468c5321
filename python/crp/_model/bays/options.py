"""The switches of the greedy, of GLAH and of the beam."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, TypeAlias

from crp._model.checks import flag, one_of, shown, whole_number
from crp._model.errors import CrpError

MAX_DEPTH = 20
MAX_WIDTH = 1_000_000

ScoreFunction: TypeAlias = Callable[[Any], Any]
"""From an array of states to a number for each."""


@dataclass(frozen=True, kw_only=True)
class GreedyOptions:
    """The switches of `greedy`. One that is left at `None` keeps the method's own setting.

    Args:
        target_tiebreak: Decides between targets with equally many blockers: by the largest
            `"blocker"`, or by a measure of the stack. `glah-prime` uses `"nbc"`, and the others
            `"blocker"`. If priorities span more than 64 bits, `"pob"` uses their ranks.
        assistant_move: Whether a well placed top may move to clear a stack for a blocker.
        gap_filling: `"largest"` is the form of 2015, which `greedy` and `glah` use. `"printed"`
            takes the smallest first, and also before bad moves. `glah-prime` has it `"off"`.
        fill_before_assistant: Whether gaps are also filled before an assistant move.

    Raises:
        CrpError: A switch has a value that it does not know.

    Examples:
        >>> GreedyOptions(gap_filling="off").gap_filling
        'off'
    """

    target_tiebreak: Literal["blocker", "nbc", "nob", "pob", "hob"] | None = None
    assistant_move: bool = True
    gap_filling: Literal["largest", "printed", "off"] | None = None
    fill_before_assistant: bool = False

    def __post_init__(self) -> None:
        if self.target_tiebreak is not None:
            one_of("target_tiebreak", self.target_tiebreak, ("blocker", "nbc", "nob", "pob", "hob"))
        if self.gap_filling is not None:
            one_of("gap_filling", self.gap_filling, ("largest", "printed", "off"))
        for name in ("assistant_move", "fill_before_assistant"):
            object.__setattr__(self, name, flag(name, getattr(self, name)))


@dataclass(frozen=True, kw_only=True)
class GlahOptions(GreedyOptions):
    """The switches of `glah` and `glah-prime`. It also takes all those of `GreedyOptions`.

    Args:
        depth: How many moves each step looks ahead, from 1 to 20.
        branch_limits: How many moves of each of six kinds a node tries. Those are bad to good
            moves that free a target, other bad to good moves, the same two for bad to bad, good
            to good, and good to bad.
        leaf_measure: A measure that helps to rank leaves. `glah` has `"none"`, and `glah-prime`
            has `"hob"`.
        leaf_use: Whether that measure replaces the greedy's cost, is added to it, or breaks ties.

    Raises:
        CrpError: A switch has a value that it does not know.

    Examples:
        >>> GlahOptions(depth=4, leaf_measure="hob").depth
        4
    """

    depth: int = 3
    branch_limits: tuple[int, int, int, int, int, int] = (5, 5, 3, 3, 1, 1)
    leaf_measure: Literal["none", "lwb", "nob", "pob", "hob"] | None = None
    leaf_use: Literal["replace", "add", "tiebreak"] = "tiebreak"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "depth", whole_number("depth", self.depth, 1, MAX_DEPTH))
        limits: object = self.branch_limits
        if not isinstance(limits, tuple | list) or len(limits) != 6:
            raise CrpError(f"branch_limits must be six integers, not {shown(limits)}")
        checked = tuple(whole_number("a branch limit", limit, 0, 1000) for limit in limits)
        object.__setattr__(self, "branch_limits", checked)
        if self.leaf_measure is not None:
            one_of("leaf_measure", self.leaf_measure, ("none", "lwb", "nob", "pob", "hob"))
        one_of("leaf_use", self.leaf_use, ("replace", "add", "tiebreak"))


@dataclass(frozen=True, kw_only=True)
class BeamOptions:
    """Makes `beam` one plain beam search, which tries every legal move and reroutes nothing.

    Args:
        width: How many layouts are kept after each relocation.
        score: Takes an array of states (state, stack, tier), as `Env.state` has them, and returns
            a number for each. The lowest are kept, so it should grow with the relocations that a
            state still needs. By default it is the learned estimate.

    Raises:
        CrpError: `width` is not a positive integer, or `score` is no function.

    Examples:
        >>> import crp
        >>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
        >>> crp.solve(bay, "beam", options=BeamOptions(width=5, score=crp.lower_bound)).relocations
        6
    """

    width: int = 10
    score: ScoreFunction | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", whole_number("width", self.width, 1, MAX_WIDTH))
        if self.score is not None and not callable(self.score):
            raise CrpError(f"score must be a function, not {shown(self.score)}", option="score")


MethodOptions: TypeAlias = GreedyOptions | BeamOptions

_GLAH = GlahOptions(target_tiebreak="blocker", gap_filling="largest", leaf_measure="none")
_GLAH_PRIME = GlahOptions(target_tiebreak="nbc", gap_filling="off", leaf_measure="hob")
_PRESETS = {"greedy": _GLAH, "glah": _GLAH, "glah-prime": _GLAH_PRIME}


def resolved(method: str, options: object) -> GlahOptions | BeamOptions | None:
    """The method's own settings under the caller's, or `None` if it has no switches."""
    preset = _PRESETS.get(method)
    if options is None:
        return preset
    if method == "beam":
        if not isinstance(options, BeamOptions):
            raise CrpError(f"options for 'beam' must be a crp.BeamOptions, not {shown(options)}")
        return options
    if preset is None:
        raise CrpError(f"method {method!r} takes no options; {', '.join(_PRESETS)} and beam do")
    if not isinstance(options, GreedyOptions):
        wanted = "GreedyOptions" if method == "greedy" else "GlahOptions"
        raise CrpError(f"options for {method!r} must be a crp.{wanted}, not {shown(options)}")
    given = {field.name: getattr(options, field.name) for field in fields(options)}
    return replace(preset, **{name: value for name, value in given.items() if value is not None})
