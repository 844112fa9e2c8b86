"""The stepper: go back, go forward or play through a trace, one event at a time."""

from dataclasses import replace
from typing import Any

from desim.display.frames import Frame, frame_html, make_frames
from desim.display.layout import Positions
from desim.display.scenes import Scene
from desim.display.scenes.places import guess_places
from desim.display.scenes.showing import as_text, moments_of, trace_of
from desim.display.scenes.still import image
from desim.engine.trace import Trace
from desim.processes.simulation import Simulation
from desim.queues.results import Result
from desim.support.validate import whole

#: The output type from which `desim book` builds the stepper on the page.
MIME = "application/vnd.desim.stepper+json"


def stepper(
    trace: Trace | Simulation | Result,
    *,
    servers: str | None = None,
    predict: bool | str = False,
    events: int = 200,
    positions: Positions | None = None,
) -> "Stepper":
    """Step through any model's trace. Make the call the last line of a cell.

    It shows the run as `scene` would, above the event list and the state. Watched lists and dicts
    are written out too (see `Simulation.watch`). Play follows the simulated clock, at a speed that
    you choose.

    Args:
        trace: `sim.trace`, from a `Simulation(trace=True)` that has run; or such a result.
        servers: The name of a level that counts busy servers, if its name does not say so.
        predict: True asks which event is next before showing it. The name of a level also asks
            what its value will be.
        events: The most events to show.
        positions: Where the stations or resources go, as for `plots.network`.
    """
    is_network = isinstance(trace, Result) and bool(trace._network)
    trace, events = trace_of(trace, "stepper"), whole("events", events)
    snapshots, moments = [trace.start, *list(trace)[:events]], moments_of(trace, events)
    frames = make_frames(snapshots, servers, predict, goes_on=trace.cut or len(trace) > events)
    places = guess_places(moments, servers)
    owners = [place.name for place in places if f"{place.name} present" in moments[-1].state]
    if positions is not None:
        if not owners:
            raise ValueError("positions= places stations or resources, and this trace has neither.")
        if missing := [name for name in owners if name not in positions]:
            raise ValueError(f"positions has no (column, row) for {missing}.")
        places = [replace(place, at=positions.get(place.name)) for place in places]
    drawn = {f"{name} {part}" for name in owners for part in ("line", "servers", "sharing")}
    for frame in frames:
        frame["rows"] = [row for row in frame["rows"] if row[0] not in drawn]
        if is_network:
            frame["values"] = [value for value in frame["values"] if value[0].endswith(" present")]
    return Stepper(frames, Scene({"": [moments]}, places, by_event=True).data)


class Stepper:
    """Frames to step through, and their scene. Where there is no kernel, it shows the first."""

    def __init__(self, frames: list[Frame], scene: dict[str, Any]):
        self.frames, self.scene = frames, scene

    def __repr__(self) -> str:
        return f"A stepper through {len(self.frames) - 1} events."

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        first = frame_html(self.frames[0], image(self.scene, 0))
        return {
            **self.widget()._repr_mimebundle_(),
            "text/plain": repr(self),
            "text/html": f"{first}<p><i>Run this cell to step.</i></p>",
            MIME: {"frames": self.frames, "scene": as_text(self.scene)},
        }

    def widget(self) -> Any:
        """The buttons, the frame, and the question if there is one."""
        from desim.display.player import Player  # the page has no ipywidgets, and its own player

        return Player(self.frames, self.scene).widget
