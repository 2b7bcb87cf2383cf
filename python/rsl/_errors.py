"""The errors of the protocol as exceptions."""

import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from types import FrameType
from typing import Any


class RslError(Exception):
    """Why rsl gave no answer. It prints with the source underlined."""

    def __init__(
        self,
        report: str,
        kind: str = "internal",
        message: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(report)
        self.kind: str = kind
        self.message: str = report if message is None else message
        self.line: int | None = line
        self.column: int | None = column


class ParseError(RslError):
    """A string is not rsl."""


class PositiveDimensionError(RslError):
    """The system has infinitely many complex solutions."""


class LimitError(RslError):
    """The computation would pass a limit."""


class TimeLimitError(LimitError, TimeoutError):
    """A statement passed the session's limit on time."""


class MemoryLimitError(LimitError):
    """The solver ran out of memory."""


class CrashError(RslError):
    """The solver could not start, or its process died."""


class RslWarning(UserWarning):
    """The input has a meaning, but probably not the one intended."""


_BY_KIND: dict[str, type[RslError]] = {
    "syntax": ParseError,
    "positive_dimension": PositiveDimensionError,
    "limit": LimitError,
    "timeout": TimeLimitError,
    "memory": MemoryLimitError,
    "internal": CrashError,
}


def exception(error: Mapping[str, Any], report: str | None) -> RslError:
    text: str = (report or error["message"]).removeprefix("error: ")
    return _BY_KIND.get(error["kind"], RslError)(text, **error)


def warn(message: str) -> None:
    """Points at the first caller outside this package."""
    folder: Path = Path(__file__).parent
    frame: FrameType | None = sys._getframe()
    level: int = 1
    while frame is not None and Path(frame.f_code.co_filename).parent == folder:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RslWarning, stacklevel=level)
