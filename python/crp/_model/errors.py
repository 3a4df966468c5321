"""The errors that bad input raises."""


class CrpError(ValueError):
    """Any error in a bay, a plan, a file or an argument. The other errors are kinds of this."""


class InvalidBay(CrpError):
    """The bay is malformed, or past the limits."""


class InfeasibleBay(CrpError):
    """No plan exists: some container cannot be dug out within the height limit."""


class InvalidPlan(CrpError):
    """A move breaks a rule, or the plan leaves containers behind."""


class FormatError(CrpError):
    """A file or table cannot be read."""
