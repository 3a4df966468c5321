"""The errors that a caller can catch."""


class CrpError(ValueError):
    """Any error in a bay, a plan, a file or an argument. Most others are kinds of this."""


class InvalidBay(CrpError):
    """The bay is malformed, or past the limits."""


class InfeasibleBay(CrpError):
    """No plan exists: some container cannot be dug out within the height limit."""


class NoPlanFound(CrpError):
    """The method found no plan that keeps the bay's stacking rules. One may still exist."""


class InvalidPlan(CrpError):
    """A move breaks a rule, or the plan leaves containers behind."""


class FormatError(CrpError):
    """A file or table cannot be read."""


class InternalError(RuntimeError):
    """A fault in `crp`, and not in the input. It is no `CrpError`, so that nothing hides it."""


def status_of(error: CrpError) -> str:
    """The status of a bay that has this error in the place of a plan."""
    if isinstance(error, InfeasibleBay):
        return "infeasible"
    return "unsolved" if isinstance(error, NoPlanFound) else "invalid"
