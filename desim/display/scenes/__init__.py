"""Moving scenes, drawn from a trace.

`places.py` says where things can be, `film.py` follows who goes where, and `scenery.py` lays it
out. The result is plain data, which `scene.js` plays in a notebook and on the page.
"""

from desim.display.scenes.places import Place
from desim.display.scenes.showing import Scene, scene

__all__ = ["Place", "Scene", "scene"]
