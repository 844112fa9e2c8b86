"""desim: the small library under a course in discrete-event simulation.

`import desim` loads only the core, which needs nothing but the standard library. Plotting, widgets
and data tools load the first time that they are used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from desim import _moved
from desim.display import charts
from desim.display.controls import Choice, Slider
from desim.engine.event_graph import EventGraph
from desim.experiments import analysis
from desim.experiments.intervals import Estimate, proportion
from desim.experiments.replications import replicate
from desim.processes.cast import GaveUp, Interrupted
from desim.processes.simulation import Simulation
from desim.processes.waits import Signal
from desim.queues import formulas
from desim.queues.report import report
from desim.queues.resource import Resource
from desim.queues.shifts import Shifts
from desim.queues.stations.run import simulate
from desim.queues.stations.station import Station
from desim.queues.stores import Stock, Store
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import (
    Constant,
    Discrete,
    Distribution,
    Empirical,
    Erlang,
    Exponential,
    Lognormal,
    Normal,
    Replay,
    Triangular,
    Uniform,
    Weibull,
)

__version__ = "0.1.0"

__all__ = [
    "Choice",
    "Constant",
    "Discrete",
    "Distribution",
    "Empirical",
    "Erlang",
    "Estimate",
    "EventGraph",
    "Exponential",
    "GaveUp",
    "Interrupted",
    "Lognormal",
    "Normal",
    "Place",
    "Replay",
    "Resource",
    "Shifts",
    "Signal",
    "Simulation",
    "Slider",
    "Station",
    "Stock",
    "Store",
    "Triangular",
    "Uniform",
    "VaryingPoisson",
    "Weibull",
    "analysis",
    "arrays",
    "charts",
    "check",
    "consult",
    "explore",
    "fit",
    "fit_rate",
    "formulas",
    "plots",
    "proportion",
    "read_log",
    "replicate",
    "report",
    "scene",
    "simulate",
    "stepper",
]

if _TYPE_CHECKING:
    from desim.display import plots
    from desim.display.explorer import explore
    from desim.display.scenes import Place, scene
    from desim.display.stepper import stepper
    from desim.logs.fitting import fit, fit_rate
    from desim.logs.reading import read_log
    from desim.queues import arrays
    from desim.workbook.checks import check
    from desim.workbook.clients import consult
else:
    _HOMES = {
        "Place": "desim.display.scenes",
        "arrays": "desim.queues.arrays",
        "check": "desim.workbook.checks",
        "consult": "desim.workbook.clients",
        "explore": "desim.display.explorer",
        "fit": "desim.logs.fitting",
        "fit_rate": "desim.logs.fitting",
        "plots": "desim.display.plots",
        "read_log": "desim.logs.reading",
        "scene": "desim.display.scenes",
        "stepper": "desim.display.stepper",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            return _moved.forwarded("desim", name)
        home = _import_module(_HOMES[name])
        return getattr(home, name, home)  # `plots` and `arrays` are the modules themselves

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


_moved.forward_from("desim")
_moved.forward_from("desim.engine")
