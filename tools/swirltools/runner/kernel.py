"""Executes one notebook with papermill, in a kernel of this same Python."""

import contextlib
import json
import logging
import os
import queue
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from swirlbook.errors import SwirlbookError
from swirltools.ledger.manifest import OUTPUT_VARIABLE, PARAMETERS_VARIABLE
from swirltools.runner.forked_kernel import ForkingProvisioner, end_with_parent
from swirltools.runner.parameters import defaults

_forking = False


class NotebookError(SwirlbookError):
    """A notebook did not run to its end."""


def become_worker() -> None:
    """Make this child of multiprocessing ready to run many notebooks."""
    global _forking
    _forking = sys.platform == "linux"  # elsewhere the system's libraries do not survive a fork
    tempfile.tempdir = _folder_for_sockets()
    end_with_parent()


def _folder_for_sockets() -> str:
    """The temporary folder, unless that leaves too little of a socket's 100 bytes of path."""
    usual = tempfile.gettempdir()
    return "/tmp" if os.name == "posix" and len(os.fsencode(usual)) > 60 else usual


def execute(notebook: Path, executed: Path, staging: Path, parameters: dict[str, Any]) -> None:
    """Run `notebook` into `executed`, with its figures and tables going to `staging`."""
    # Its warnings about parameters are ours to give, as errors.
    logging.getLogger("papermill").setLevel(logging.ERROR)
    chosen = json.dumps({"defaults": defaults(notebook), "given": parameters})
    variables = {OUTPUT_VARIABLE: str(staging.resolve()), PARAMETERS_VARIABLE: chosen}
    # papermill fills in a path's {braces} from the parameters.
    source, target = (re.sub(r"([{}])", r"\1\1", str(path)) for path in (notebook, executed))
    with tempfile.TemporaryDirectory(prefix="swirlbook-", dir=_folder_for_sockets()) as scratch:
        try:
            papermill.execute_notebook(
                source,
                target,
                parameters=parameters,
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
                # A graceful stop races with the kernel's threads, and now and then prints errors.
                shutdown_kernel="immediate",
                kernel_manager_class=_kernel_manager(scratch, variables),
            )
        except papermill.PapermillExecutionError as error:
            cause = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}")
            raise NotebookError(
                f"{notebook.name}, cell {error.exec_count}: {cause} (traceback in {executed})"
            ) from None
        except RuntimeError as error:
            raise NotebookError(f"{notebook.name}: {error}") from None
    _strip_run_details(executed)


class _PromptClient(AsyncKernelClient):
    """Does not wait a fifth of a second for the kernel to fall silent, as the usual one does."""

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        for _ in range(20):
            self.kernel_info()
            with contextlib.suppress(queue.Empty):
                # Once its output arrives none can be lost. Older messages are ignored later.
                await self.iopub_channel.get_msg(timeout=0.05)
                return
        await super().wait_for_ready(timeout)


def _kernel_manager(scratch: str, variables: dict[str, str]) -> type[AsyncKernelManager]:
    """Starts a kernel that takes nothing from the user's own Jupyter and IPython settings."""
    # An empty IPYTHONDIR has no start-up files, which would change results unrecorded.
    environment = os.environ | variables | {"IPYTHONDIR": scratch}
    for name in ("PYTHONSTARTUP", "MPLBACKEND"):
        environment.pop(name, None)
    # Threaded BLAS sums in an order that varies, and the outputs must repeat to the byte.
    environment |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}

    class Kernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # No search path, so a user's own "python3" kernel cannot stand in.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            self.client_factory = _PromptClient
            if os.name == "posix":  # Socket files: parallel kernels race for TCP ports.
                self.transport, self.ip = "ipc", f"{scratch}/kernel"

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # Without capture, progress reaches the terminal and stays out of the notebook.
            extra = ["--IPKernelApp.capture_fd_output=False", "--HistoryManager.enabled=False"]
            # The kernel would log the interrupt that shuts it down as an error.
            extra.append("--log-level=CRITICAL")
            if _forking:
                self.provisioner = ForkingProvisioner(kernel_spec=self.kernel_spec, parent=self)
            await super().start_kernel(extra_arguments=extra, env=environment)

    return Kernel


def _strip_run_details(path: Path) -> None:
    """Drop times, paths and versions, and join output that arrived in pieces."""
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}  # or an answer's code gives it away
        if cell.cell_type != "code":
            continue
        joined: list[Any] = []
        for output in cell.outputs:
            if output.output_type == "stream" and joined and joined[-1].get("name") == output.name:
                joined[-1].text += output.text
            else:
                joined.append(output)
        cell.outputs = joined
    nbformat.write(nbformat.from_dict(notebook), path)
