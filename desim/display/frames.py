"""Turn a trace into the stepper's frames, and a frame into HTML.

Frames are plain data, stored in the notebook's output. The notebook and the published book show
the same HTML. It has only inline styles, because JupyterLab removes all others from a notebook
that has not been run yet.
"""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

from desim.engine.trace import Snapshot
from desim.support.tables import show

Frame = dict[str, Any]

_MOST_EVENTS = 8
_TOKEN = "display:inline-block;margin:2px;padding:2px 8px;text-align:center;border:2px solid "
_STYLES = {
    "waiting": _TOKEN + "#E69F00;background-color:rgba(230,159,0,0.18);border-radius:16px",
    "busy": _TOKEN + "#0072B2;background-color:rgba(0,114,178,0.18);border-radius:4px",
    "idle": _TOKEN.replace("solid", "dashed") + "#888888;border-radius:4px",
    "empty": "display:inline-block;margin:2px;padding:4px 0;font-style:italic",
}


def make_frames(
    snapshots: list[Snapshot], servers: str | None, predict: bool | str, goes_on: bool
) -> list[Frame]:
    """One frame for each snapshot. `goes_on` says that the run has events after the last."""
    last = snapshots[-1].state
    for argument, name in {"servers": servers, "predict": predict}.items():
        if isinstance(name, str) and not isinstance(last.get(name), int | float):
            levels = [key for key, value in last.items() if isinstance(value, int | float)]
            raise ValueError(f"{argument}={name!r} must name a level. The trace has {levels}.")
    pictured = [name for name, value in last.items() if isinstance(value, list | dict)]

    frames: list[Frame] = []
    for index, now in enumerate(snapshots):
        before = snapshots[max(index - 1, 0)]
        values, earlier = _numbers(now), _numbers(before)
        rows = [[name, _tokens(now.state.get(name, []))] for name in pictured]
        ask = predict and index + 1 < len(snapshots)
        frames.append(
            {
                "time": float(now.clock),
                "clock": show(now.clock),
                "event": now.event.label,
                "step": f"event {index} of {len(snapshots) - 1}" if index else "before any event",
                "rows": rows,
                "values": [[name, earlier.get(name, v), v] for name, v in values.items()],
                "processes": _processes(now),
                "future": [str(notice) for notice in now.future[:_MOST_EVENTS]],
                "more": max(now.pending - _MOST_EVENTS, 0),
                "scheduled": [str(notice) for notice in now.scheduled[:_MOST_EVENTS]],
                "cancelled": [str(notice) for notice in now.cancelled[:_MOST_EVENTS]],
                "questions": _questions(now, snapshots[index + 1], predict) if ask else [],
            }
        )
    if goes_on:
        frames[-1]["step"] += "; the run goes on, but the stepper stops here"
    return frames


def speeds(times: Sequence[float]) -> tuple[list[float], float]:
    """Round speeds for Play, in simulated time per second, and the one to start at.

    That one shows a little more than one instant a second.
    """
    instants = sorted(set(times[1:]))
    if len(instants) < 2:
        instants = [0, times[-1] - times[0] or 1]
    wanted = 1.3 * (instants[-1] - instants[0]) / (len(instants) - 1)
    power = math.floor(math.log10(wanted))
    ladder = [float(f"{digit}e{p}") for p in range(power - 1, power + 3) for digit in (1, 2, 5)]
    usual = min(range(len(ladder)), key=lambda n: abs(math.log(ladder[n] / wanted)))
    return ladder[usual - 3 : usual + 5], ladder[usual]


def frame_html(frame: Frame, picture: str = "") -> str:
    """One frame: the picture, what the event did, the event list, and the numbers."""
    picture += "".join(
        f'<div><span style="display:inline-block;min-width:7em">{escape(name)}</span>'
        + "".join(f'<span style="{_STYLES[kind]}">{escape(text)}</span>' for text, kind in tokens)
        + "</div>"
        for name, tokens in frame["rows"]
    )
    did = [f"scheduled {escape(event)}" for event in frame["scheduled"]]
    did += [f"cancelled <s>{escape(event)}</s>" for event in frame["cancelled"]]
    future = [
        f"<b>{escape(event)}</b> (new)" if event in frame["scheduled"] else escape(event)
        for event in frame["future"]
    ]
    future += [f"… {frame['more']:,} more"] if frame["more"] else []
    values = [
        f"{escape(name)}: {escape(new)}"
        if old == new
        else f"<b>{escape(name)}: {escape(old)} → {escape(new)}</b>"
        for name, old, new in frame["values"]
    ]
    columns = "".join(
        '<div style="display:inline-block;vertical-align:top;min-width:13em;margin:6px 14px 0 0">'
        f'<div style="border-bottom:1px solid #888888">{title}</div>{"<br>".join(lines)}</div>'
        for title, lines in {
            "This event": did or ["scheduled nothing"],
            "Future events": future or ["none"],
            "State and counters": values or ["no levels or tallies"],
            "Processes": list(map(escape, frame.get("processes", []))),
        }.items()
        if lines
    )
    return (
        '<div style="line-height:1.5;border:1px solid #888888;border-radius:6px;padding:8px 12px">'
        f'<div style="margin-bottom:4px"><b style="font-size:1.2em">Clock {frame["clock"]}: '
        f"{escape(frame['event'])}</b> ({frame['step']})</div>{picture}{columns}</div>"
    )


def _numbers(snapshot: Snapshot) -> dict[str, str]:
    everything = snapshot.state | snapshot.counters
    return {name: show(v) for name, v in everything.items() if not isinstance(v, list | dict)}


def _processes(snapshot: Snapshot) -> list[str]:
    """What each living process holds, and what it is waiting for."""
    lines = []
    for name, now in snapshot.processes.items():
        doing = [f"holds {' and '.join(now['holds'])}"] if now["holds"] else []
        doing += [f"waits for {now['waits']}"] if now["waits"] else []
        lines.append(f"{name} {', '.join(doing) or 'is ready'}")
    return lines[:_MOST_EVENTS] + ["…"] * (len(lines) > _MOST_EVENTS)


def _tokens(value: Any) -> list[list[str]]:
    """A line or a set of servers, as [text, style] pairs."""
    if isinstance(value, dict):
        return [
            [f"{server}: idle", "idle"] if who is None else [f"{server}: {who}", "busy"]
            for server, who in value.items()
        ] or [["none", "empty"]]
    return [[item, "waiting"] for item in value or []] or [["empty", "empty"]]


def _questions(now: Snapshot, then: Snapshot, predict: bool | str) -> list[dict[str, Any]]:
    """What to ask before showing `then`."""
    questions = [
        {
            "ask": "Which event fires next?",
            "options": sorted({*map(str, now.future[:_MOST_EVENTS]), str(then.event)}),
            "answer": str(then.event),
            "hint": "The earliest fires first. Ties go by priority, then by order of scheduling.",
        }
    ]
    if isinstance(predict, str):
        old, new = now.state.get(predict, 0), then.state.get(predict, 0)
        near = {value for value in (old - 1, old, old + 1) if value >= 0 or old < 0}
        questions.append(
            {
                "ask": f"After {then.event}, what is {predict}?",
                "options": list(dict.fromkeys(map(show, sorted({*near, new})))),
                "answer": show(new),
                "hint": "Look at the state now, and follow the handler line by line.",
            }
        )
    return questions
