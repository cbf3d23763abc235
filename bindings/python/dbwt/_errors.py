"""The exceptions that statuses become."""

from ._native import lib


class Error(Exception):
    """A call into dbwt failed."""


class InvalidArgumentError(Error, ValueError):
    """An argument is out of range or past a limit, or a word contradicts its encoding."""


class NotNiceError(Error, ValueError):
    """The word is no BWT: with the sentinel at this position, of rotations, or of strings."""


class OutOfMemoryError(Error, MemoryError):
    """Memory ran out, or `memory_limit` is below the minimum."""


BY_STATUS: dict[int, type[Error]] = {
    lib.DBWT_INVALID_ARGUMENT: InvalidArgumentError,
    lib.DBWT_INVALID_WORD: InvalidArgumentError,
    lib.DBWT_TOO_LARGE: InvalidArgumentError,
    lib.DBWT_OUTPUT_TOO_SMALL: InvalidArgumentError,
    lib.DBWT_NOT_NICE: NotNiceError,
    lib.DBWT_OUT_OF_MEMORY: OutOfMemoryError,
    lib.DBWT_WORKSPACE_TOO_SMALL: OutOfMemoryError,
}
