"""The module's exceptions and its warning."""

import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A file that cannot be used. Prints as "FILE:LINE: cause".

    `line` counts from 1, and is None where no line is to blame.
    """

    def __init__(self, message: str, file: str, line: int | None, cause: str) -> None:
        super().__init__(message, file, line, cause)
        self.file = file
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[0])


class OutputError(OSError):
    """A file that was not written. Whatever was at its path is still there."""


class DataWarning(UserWarning):
    """Something was skipped or assumed, or the data look as if they follow another convention."""


def warn_caller(sentences: Iterable[str]) -> None:
    """Blames the line that called the public function which calls this."""
    for sentence in sentences:
        warnings.warn(sentence, DataWarning, stacklevel=3)
