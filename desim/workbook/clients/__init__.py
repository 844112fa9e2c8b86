"""Clients: a true system that the student cannot see, and a decision that is scored.

The systems are part of the course, in `notebooks/checks/client_*.py`. Each is a `System`.
"""

from desim.workbook.clients.client import Client, consult, recommendation
from desim.workbook.clients.system import Move, Source, System

__all__ = ["Client", "Move", "Source", "System", "consult", "recommendation"]
