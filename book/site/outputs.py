"""What a reader's code shows, as plain data for the page's scripts."""

import io
from collections.abc import Callable, Sequence
from typing import Any

from desim.display.controls import Explorer
from desim.display.frames import Frame, frame_html, speeds
from desim.display.scenes import Scene
from desim.display.stepper import Stepper

Output = dict[str, Any]

_MOST_PRINTED = 20_000  # characters
_MOST_OUTPUTS = 60  # other than printed text


class Screen(io.TextIOBase):
    """Takes what is printed or displayed, and sends it on at once, so that Stop loses none."""

    def __init__(self, send: Callable[[Output], None]):
        self.send, self.printed, self.shown = send, 0, 0

    def write(self, text: str) -> int:
        if text and self.printed <= _MOST_PRINTED:
            room = _MOST_PRINTED - self.printed
            cut = "\n[more was printed]\n" if len(text) > room else ""
            self.send({"kind": "text", "text": text[:room] + cut})
        self.printed += len(text)
        return len(text)

    def display(self, *values: Any) -> None:
        """Show each value as a notebook would."""
        for value in values:
            self.shown += 1
            if self.shown <= _MOST_OUTPUTS and (output := rich(value)):
                self.send(output)
            else:
                print(repr(value), file=self)

    def note(self, text: str) -> None:
        """A remark or a warning, set apart from what was printed."""
        self.shown += 1
        if self.shown <= _MOST_OUTPUTS:
            self.send({"kind": "note", "text": text})


def rich(value: Any) -> Output | None:
    """A stepper, a scene, an explorer, charts or a table; None for whatever is only text."""
    if isinstance(value, Stepper):
        return {"kind": "stepper", **playable(value.frames, value.scene)}
    if isinstance(value, Scene):
        return {"kind": "scene", "data": value.data}
    if isinstance(value, Explorer):
        return {"kind": "explorer", "controls": value.describe()}
    items = value if isinstance(value, list | tuple) and value else [value]
    if all(type(item).__module__ == "desim.display.charts" for item in items):
        return {"kind": "items", "items": items}
    if hasattr(type(value), "_repr_html_") and (html := value._repr_html_()):
        return {"kind": "html", "html": str(html)}
    return None


def playable(frames: Sequence[Frame], scene: Any) -> Output:
    """A stepper, as the page plays it. One that an earlier release stored has no scene."""
    times = [frame.get("time", float(frame["clock"])) for frame in frames]
    choices, usual = speeds(times)
    shown = [
        {"time": time, "html": frame_html(frame), "questions": frame["questions"]}
        for time, frame in zip(times, frames, strict=True)
    ]
    return {"frames": shown, "scene": scene, "speeds": choices, "speed": usual}
