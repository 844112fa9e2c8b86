"""The stepper's buttons in a notebook."""

from bisect import bisect_right
from html import escape
from typing import Any

import ipywidgets as widgets

from desim.display.frames import Frame, frame_html, speeds
from desim.display.scenes.still import svg
from desim.support.tables import show

_TICK = 0.1  # seconds between moves of the clock


class Player:
    """Back, Next and Play above one frame, and the question if there is one."""

    def __init__(self, frames: list[Frame], scene: dict[str, Any]):
        self.frames, self.scene = frames, scene
        self.times = [frame["time"] for frame in frames]
        self.clock = self.times[0]
        choices, usual = speeds(self.times)
        self.back, self.forward, self.play = (
            widgets.Button(description=word, layout={"width": "80px"})
            for word in ("Back", "Next", "Play")
        )
        self.position = widgets.IntSlider(max=len(frames) - 1, description="Event")
        self.speed = widgets.Dropdown(
            options=[(f"{show(speed)} per second", speed) for speed in choices],
            value=usual,
            description="Speed",
            tooltip="Simulated time for each second of play",
            layout={"width": "230px"},
        )
        # The browser keeps the time, so that the kernel stays free while a run plays.
        self.ticks = widgets.Play(max=10**9, interval=1000 * _TICK, layout={"display": "none"})
        self.readout, self.view, self.feedback = widgets.Label(), widgets.HTML(), widgets.HTML()
        self.quiz = widgets.Box(layout={"flex_flow": "row wrap"})

        self.back.on_click(lambda _: self.move(-1))
        self.forward.on_click(lambda _: self.move(1))
        self.play.on_click(lambda _: self.set_playing(not self.ticks.playing))
        self.ticks.observe(lambda change: self.advance(change.new - change.old), "value")
        self.position.observe(lambda _: self.show(), "value")
        self.show()
        bar = [self.back, self.forward, self.play, self.speed, self.position, self.readout]
        self.widget = widgets.VBox(
            [
                widgets.Box([*bar, self.ticks], layout={"flex_flow": "row wrap"}),
                self.quiz,
                self.view,
                self.feedback,
            ],
            layout={"max_width": "840px"},
        )

    def move(self, by: int) -> None:
        """Stop playing, and go to a neighboring event."""
        self.set_playing(False)
        self.position.value += by  # the slider keeps itself in range

    def set_playing(self, playing: bool) -> None:
        """Start or stop the clock. At the end of the run, Play starts again."""
        if playing and self.position.value == self.position.max:
            self.position.value = 0
        self.clock = self.times[self.position.value]
        self.ticks.playing = playing
        self.play.description, self.readout.value = "Pause" if playing else "Play", ""

    def advance(self, ticks: int) -> None:
        """Move the clock on, and show the last event that it has reached."""
        if not self.ticks.playing:
            return
        clock = self.clock + max(ticks, 0) * _TICK * self.speed.value
        self.position.value = bisect_right(self.times, clock) - 1
        self.clock, self.readout.value = clock, f"time {show(float(clock))}"
        if self.position.value == self.position.max:
            self.set_playing(False)

    def show(self) -> None:
        """Draw the frame that the slider is at."""
        frame = self.frames[self.position.value]
        self.clock = frame["time"]
        self.view.value = frame_html(frame, svg(self.scene, self.position.value, walking=True))
        self.back.disabled = self.position.value == 0
        self.forward.disabled = self.position.value == self.position.max
        self.feedback.value = ""
        self.ask(frame["questions"])

    def ask(self, questions: list[dict[str, Any]]) -> None:
        """Put the first question. The last right answer moves on to the next event."""

        def answer(button: Any) -> None:
            if button.description != questions[0]["answer"]:
                self.feedback.value = f"<b>Not that.</b> {escape(questions[0]['hint'])}"
                return
            if questions[1:]:
                self.ask(questions[1:])
            else:
                self.move(1)
            self.feedback.value = "<b>Right.</b>"

        options = questions[0]["options"] if questions else []
        buttons = [widgets.Button(description=o, layout={"width": "auto"}) for o in options]
        for button in buttons:
            button.on_click(answer)
        self.quiz.children = [widgets.Label(questions[0]["ask"]), *buttons] if questions else []
