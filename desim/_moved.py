"""Module paths from earlier releases, and where each module lives now."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: Old path: new path. None marks a folder that is gone, and now only leads to its modules.
HOMES: dict[str, str | None] = {
    "desim.data": None,
    "desim.stations": None,
    "desim._tables": "desim.support.tables",
    "desim._validate": "desim.support.validate",
    "desim.analysis": "desim.experiments.analysis",
    "desim.arrivals": "desim.randomness.arrivals",
    "desim.charts": "desim.display.charts",
    "desim.counters": "desim.engine.counters",
    "desim.data.arrays": "desim.queues.arrays",
    "desim.data.cells": "desim.logs.cells",
    "desim.data.fitting": "desim.logs.fitting",
    "desim.data.log": "desim.logs.log",
    "desim.data.reading": "desim.logs.reading",
    "desim.data.rows": "desim.logs.rows",
    "desim.data.sheets": "desim.logs.sheets",
    "desim.data.timeline": "desim.logs.timeline",
    "desim.data.workers": "desim.experiments.workers",
    "desim.distributions": "desim.randomness.distributions",
    "desim.engine.deadlock": "desim.processes.deadlock",
    "desim.engine.processes": "desim.processes.process",
    "desim.engine.simulation": "desim.processes.simulation",
    "desim.engine.waits": "desim.processes.waits",
    "desim.event_graph": "desim.engine.event_graph",
    "desim.events": "desim.engine.events",
    "desim.explorer": "desim.display.controls",
    "desim.formulas": "desim.queues.formulas",
    "desim.intervals": "desim.experiments.intervals",
    "desim.replications": "desim.experiments.replications",
    "desim.stations.disciplines": "desim.queues.stations.disciplines",
    "desim.stations.network": "desim.queues.stations.network",
    "desim.stations.node": "desim.queues.stations.node",
    "desim.stations.overload": "desim.queues.stations.overload",
    "desim.stations.preemption": "desim.queues.stations.preemption",
    "desim.stations.results": "desim.queues.results",
    "desim.stations.routing": "desim.queues.stations.routing",
    "desim.stations.run": "desim.queues.stations.run",
    "desim.stations.servers": "desim.queues.stations.servers",
    "desim.stations.station": "desim.queues.stations.station",
    "desim.streams": "desim.randomness.streams",
    "desim.trace": "desim.engine.trace",
}


class Forwarder:
    """Answers an old path with the very module at the new one. Only desim's folders ask it."""

    def find_spec(self, name: str, target: Any = None) -> ModuleSpec | None:
        if name not in HOMES:
            return None
        return ModuleSpec(name, self, is_package=HOMES[name] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if home := HOMES[module.__name__]:
            sys.modules[module.__name__] = import_module(home)
        else:
            forward_from(module.__name__)


def forwarded(folder: str, name: str) -> Any:
    """What used to be the attribute `name` of `folder`."""
    if (folder, name) == ("desim.engine", "Simulation"):
        return import_module("desim").Simulation
    if f"{folder}.{name}" not in HOMES:
        raise AttributeError(f"module {folder!r} has no attribute {name!r}")
    return import_module(f"{folder}.{name}")


def forward_from(folder: str) -> None:
    """Have a folder look here for whatever it no longer holds."""
    sys.path_importer_cache[__file__] = Forwarder()
    module = import_module(folder) if folder not in sys.modules else sys.modules[folder]
    module.__path__.append(__file__)
    vars(module).setdefault("__getattr__", partial(forwarded, folder))
