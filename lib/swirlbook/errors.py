"""The library's errors and warnings. Importing them loads nothing heavy."""


class SwirlbookError(Exception):
    """An error whose message alone tells a user what went wrong."""


class InputError(SwirlbookError, ValueError):
    """An input is malformed or physically impossible."""


class ConvergenceError(SwirlbookError, RuntimeError):
    """An iteration diverged or did not settle, so it has no result."""


class RangeWarning(UserWarning):
    """A result was computed outside the range where its model is known to hold."""


class SlipWarning(RangeWarning):
    """An input is possible but looks like a slip of units, such as Celsius for kelvin."""
