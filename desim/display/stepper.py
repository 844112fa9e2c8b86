"""The stepper: go back, go forward or play through a trace, one event at a time."""

from typing import Any

from desim.display.frames import Frame, frame_html, make_frames
from desim.display.layout import Positions
from desim.display.scenery import Backdrop
from desim.display.stage import Stage, places_in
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

    Watched lists are drawn as lines and watched dicts as servers (see `Simulation.watch`). If no
    list is watched, each level that counts things is drawn as a line. A process model's resources
    are drawn with their customers moving between them, and so is the network in the result of
    `simulate(..., trace=True)`. Play follows the simulated clock, at a speed that you choose.

    Args:
        trace: `sim.trace`, from a `Simulation(trace=True)` that has run; or such a result.
        servers: The name of a level that counts busy servers, to draw them as boxes.
        predict: True asks which event is next before showing it. The name of a level also asks
            what its value will be.
        events: The most events to show.
        positions: Where the stations or resources go, as for `plots.network`.
    """
    network = trace._network if isinstance(trace, Result) else None
    if isinstance(trace, Simulation | Result):
        trace = trace.trace
    if not isinstance(trace, Trace):
        raise TypeError(f"stepper needs a trace, such as sim.trace; got {trace!r:.60}.")
    whole("events", events)
    snapshots = [trace.start, *list(trace)[:events]]
    frames = make_frames(snapshots, servers, predict, goes_on=trace.cut or len(trace) > events)
    places = list(network or places_in(snapshots))
    if positions is not None and not places:
        raise ValueError("positions= places stations or resources, and this trace has neither.")
    if not places:
        return Stepper(frames, None)
    backdrop, scenes = Stage(snapshots, network, positions).describe()
    drawn = {f"{place} {part}" for place in places for part in ("line", "servers", "sharing")}
    for frame, scene in zip(frames, scenes, strict=True):
        frame.update(scene=scene, rows=[row for row in frame["rows"] if row[0] not in drawn])
        if network:
            counts = [value for value in frame["values"] if value[0].endswith(" present")]
            frame.update(rows=[], values=counts)
    return Stepper(frames, backdrop)


class Stepper:
    """Frames to step through. Where there is no kernel, it shows the first."""

    def __init__(self, frames: list[Frame], backdrop: Backdrop | None):
        self.frames, self.backdrop = frames, backdrop

    def __repr__(self) -> str:
        return f"A stepper through {len(self.frames) - 1} events."

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        first = frame_html(self.frames[0], self.backdrop)
        return {
            **self.widget()._repr_mimebundle_(),
            "text/plain": repr(self),
            "text/html": f"{first}<p><i>Run this cell to step.</i></p>",
            MIME: {"frames": self.frames} | ({"backdrop": self.backdrop} if self.backdrop else {}),
        }

    def widget(self) -> Any:
        """The buttons, the frame, and the question if there is one."""
        from desim.display.player import Player  # the page has no ipywidgets, and its own player

        return Player(self.frames, self.backdrop).widget
