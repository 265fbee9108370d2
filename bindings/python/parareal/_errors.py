class InputError(ValueError):
    """The arguments are unfit, and nothing was computed."""


class RunError(RuntimeError):
    """The run failed: a solver gave NaN or raised on another rank, or a write failed."""


class PararealWarning(RuntimeWarning):
    """One of a result's `warnings`."""


def error_for(status: int, message: str) -> Exception:
    """`status` is the C API's, or the command's exit code."""
    return InputError(message) if status == 2 else RunError(message)
