"""Re-execute a notebook so that unchanged code gives an unchanged file."""

import base64
import io
import json
import os
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from PIL import Image

from desim.display.scenes.showing import MIME as SCENE
from desim.display.scenes.showing import picture
from desim.workbook.editions import stamp_for
from desim.workbook.notebooks import CommandError, Notebook, read, to_bytes

_WIDGET = "application/vnd.jupyter.widget-view+json"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def _client_for(notebook: Notebook, folder: Path) -> NotebookClient:
    """A client that runs `notebook` in `folder`, in a new kernel of this very Python."""
    no_installed_kernels = KernelSpecManager(kernel_dirs=[])
    client = NotebookClient(
        notebook,
        km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=no_installed_kernels),
        resources={"metadata": {"path": str(folder)}},
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    client.owns_km = True  # so that it shuts the kernel down
    client.extra_arguments = ["--HistoryManager.enabled=False", "--log-level=ERROR"]
    return client


def execute(path: Path) -> bool:
    """Run the notebook at `path` and store its outputs. Returns whether the file changed."""
    notebook = read(path)
    client = _client_for(notebook, path.parent)
    try:
        client.execute(env={**os.environ, "PYTHONHASHSEED": "0", "DESIM_PROGRESS": "0"})
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise CommandError(f"{path} failed, and is unchanged.\n{error}") from error
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(_METADATA, desim=stamp_for(notebook))
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            _settle(output, cell.metadata.get("alt"))
    contents = to_bytes(notebook)
    if contents == path.read_bytes():
        return False
    draft = path.with_name(f".{path.name}.tmp")
    draft.write_bytes(contents)
    draft.replace(path)
    return True


def _settle(output: Any, alt: str | None) -> None:
    """Drop what differs from run to run, and make pictures small."""
    data = output.get("data", {})
    # A widget has a random id and is dead without its kernel. Its other forms show in its place.
    data.pop(_WIDGET, None)
    if SCENE in data:  # its player would not run before the notebook is trusted
        data["text/html"] = (
            f"{picture(json.loads(data[SCENE]))}<p><i>Run this cell to play.</i></p>"
        )
    if "image/png" in data:
        image = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGB")
        small = io.BytesIO()
        palette = image.quantize(128, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        palette.save(small, "PNG", optimize=True)
        data["image/png"] = base64.b64encode(small.getvalue()).decode()
        if alt:
            output.metadata["image/png"] = {"alt": alt}
