"""What the user is told of one call: its progress, and then its warnings."""

import os
import sys
import time
import warnings
from collections.abc import Callable
from typing import Self

from ._errors import GraphWarning

Progress = bool | Callable[[str, float | None], object] | None

# The seconds before progress shows unless it was asked for, and those between lines of a log.
QUIET, BETWEEN_LINES = 2.0, 10.0
BETWEEN_UPDATES = 0.25


class Watcher:
    """The native module calls `progress` as it works, and adds to `warnings`."""

    def __init__(self, wanted: Progress) -> None:
        if not (wanted is None or isinstance(wanted, bool) or callable(wanted)):
            raise TypeError("progress= takes True, False or a function")
        self.wanted = wanted
        self.warnings: list[str] = []
        self.began = time.monotonic()
        self.shown_at = 0.0
        self.width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.width:
            self.write(f"\r{'':{self.width}}\r")
        for message in self.warnings:
            warnings.warn(message, GraphWarning, stacklevel=level_of_caller())

    def progress(self, phase: str, step: str, fraction: float | None) -> None:
        text = phase if step in ("", phase) else f"{phase}: {step}"
        if callable(self.wanted):
            self.wanted(text, fraction)
        elif self.wanted is not False and sys.stderr is not None:
            self.show(text, fraction, time.monotonic() - self.began)

    def show(self, text: str, fraction: float | None, seconds: float) -> None:
        in_place = bool(self.wanted) or is_watched()
        pause = BETWEEN_UPDATES if in_place else BETWEEN_LINES
        if seconds < self.shown_at + pause or (seconds < QUIET and not self.wanted):
            return
        self.shown_at = seconds
        done = "" if fraction is None else f", {fraction:.0%}"
        line = f"tiergraph: {text}, {seconds:.0f} s{done}"
        self.width = max(self.width, len(line) * in_place)
        self.write(f"\r{line:{self.width}}" if in_place else f"{line}\n")

    def write(self, text: str) -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except (OSError, ValueError):
            self.wanted = False


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def level_of_caller() -> int:
    """The `stacklevel` of the first frame outside this package."""
    frame, level = sys._getframe(1), 1
    package = os.path.dirname(__file__) + os.sep
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    return level
