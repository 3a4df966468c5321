"""The switches of the greedy and of GLAH."""

from dataclasses import dataclass, fields, replace
from typing import Literal

from crp._model.checks import flag, one_of, shown, whole_number
from crp._model.errors import CrpError

MAX_DEPTH = 20


@dataclass(frozen=True, kw_only=True)
class GreedyOptions:
    """Switches of `greedy`. One left at `None` keeps the method's own setting.

    >>> GreedyOptions(gap_filling="off").gap_filling
    'off'
    """

    target_tiebreak: Literal["blocker", "nbc", "nob", "pob", "hob"] | None = None
    """Between targets with equally many blockers: the largest blocker, or a stack measure."""
    assistant_move: bool = True
    gap_filling: Literal["largest", "printed", "off"] | None = None
    """`largest` is the form of 2015. `printed` takes the smallest first, before bad moves too."""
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
    """Switches of `glah` and `glah-prime`, with those of the greedy that they run.

    >>> GlahOptions(depth=4, leaf_measure="hob").depth
    4
    """

    depth: int = 3
    branch_limits: tuple[int, int, int, int, int, int] = (5, 5, 3, 3, 1, 1)
    """Bad to good that frees a target, and that does not; bad to bad likewise; good to good;
    good to bad."""
    leaf_measure: Literal["none", "lwb", "nob", "pob", "hob"] | None = None
    leaf_use: Literal["replace", "add", "tiebreak"] = "tiebreak"
    """Whether the leaf measure replaces the greedy's cost, is added to it, or breaks its ties."""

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


_GLAH = GlahOptions(target_tiebreak="blocker", gap_filling="largest", leaf_measure="none")
_GLAH_PRIME = GlahOptions(target_tiebreak="nbc", gap_filling="off", leaf_measure="hob")
_PRESETS = {"greedy": _GLAH, "glah": _GLAH, "glah-prime": _GLAH_PRIME}


def resolved(method: str, options: object) -> GlahOptions | None:
    """The method's own settings under the caller's, or `None` if it has no switches."""
    preset = _PRESETS.get(method)
    if options is None:
        return preset
    if preset is None:
        raise CrpError(f"method {method!r} takes no options; {', '.join(_PRESETS)} do")
    if not isinstance(options, GreedyOptions):
        wanted = "GreedyOptions" if method == "greedy" else "GlahOptions"
        raise CrpError(f"options for {method!r} must be a crp.{wanted}, not {shown(options)}")
    given = {field.name: getattr(options, field.name) for field in fields(options)}
    return replace(preset, **{name: value for name, value in given.items() if value is not None})
