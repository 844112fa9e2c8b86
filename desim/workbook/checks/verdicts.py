"""What a check says, and the exceptions by which it says so."""

from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

RIGHT, NOT_ATTEMPTED, WRONG = "right", "not attempted", "wrong"


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check: `status` is "right", "not attempted" or "wrong"."""

    exercise: str
    status: str
    message: str
    #: The diagnosis alone, the same for everyone who makes that mistake; empty if there is none.
    mistake: str = ""
    #: What to show under the words: the events that should have happened, or a client's truth.
    #: If it has a `scene` that is not None, that is offered too, under its `invitation`.
    events: Any = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.status == RIGHT

    def __repr__(self) -> str:
        return self._words() + (f"\n{self.events!r}" if self.events else "")

    def _words(self) -> str:
        words = {RIGHT: "right.", NOT_ATTEMPTED: "not attempted yet.", WRONG: "not right yet."}
        return f"Exercise {self.exercise}: {words[self.status]} {self.message}".strip()

    def _repr_html_(self) -> str:
        if (scene := getattr(self.events, "scene", None)) is None:
            return self._html()
        fold = f"<summary>{self.events.invitation}</summary>{scene._repr_html_()}"
        return f"{self._html()}<details>{fold}</details>"

    def _html(self) -> str:
        color = {RIGHT: "#009E73", NOT_ATTEMPTED: "#888888", WRONG: "#D55E00"}[self.status]
        style = f"border-left:5px solid {color};padding:4px 10px"
        wrapped = "white-space:pre-wrap;overflow-wrap:anywhere"
        text = f'<div style="{wrapped}">{escape(self._words())}</div>'
        if self.events:
            text += f'<div style="overflow-x:auto">{self.events._repr_html_()}</div>'
        return f'<div style="{style}">{text}</div>'


class Right(NamedTuple):
    """What a check may return in place of a closing remark, to show something under it."""

    remark: str
    events: Any = None


class NotAttempted(Exception):
    """The answer is still the placeholder."""


class Wrong(Exception):
    """The answer is wrong. The message says what was seen, and what caused it if that is known."""

    def __init__(self, message: str = "", *, mistake: str | None = None, events: Any = None):
        super().__init__(message)
        self.mistake, self.events = str(message) if mistake is None else mistake, events


def general(hint: str) -> str:
    """Advice that was not drawn from the answer, labeled so as not to pass for a diagnosis."""
    return f"General hint: {hint}" if hint else ""
