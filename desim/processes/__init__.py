"""Processes: `async def` functions that the engine's events resume, and what they wait for."""
