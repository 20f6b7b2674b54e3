"""Executes one notebook with papermill, in a kernel of this same Python."""

import logging
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from swirlbook.errors import SwirlbookError
from swirlbook.report.manifest import OUTPUT_VARIABLE


class NotebookError(SwirlbookError):
    """A notebook did not run to its end."""


def execute(notebook: Path, executed: Path, staging: Path, parameters: dict[str, Any]) -> None:
    """Run `notebook` into `executed`, with its figures and tables going to `staging`."""
    # Its warnings about parameters are ours to give, as errors.
    logging.getLogger("papermill").setLevel(logging.ERROR)
    # Threaded BLAS sums in an order that varies, and the outputs must repeat to the byte.
    environment = {**os.environ, OUTPUT_VARIABLE: str(staging.resolve())}
    environment |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
    with tempfile.TemporaryDirectory(prefix="swirlbook-") as sockets:

        class Kernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # No search path, so a user's own "python3" kernel cannot stand in.
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
                if os.name == "posix":  # Socket files: parallel kernels race for TCP ports.
                    self.transport, self.ip = "ipc", f"{sockets}/kernel"

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # Without capture, progress reaches the terminal and stays out of the notebook.
                extra = ["--IPKernelApp.capture_fd_output=False", "--HistoryManager.enabled=False"]
                # The kernel would log the interrupt that shuts it down as an error.
                extra.append("--log-level=CRITICAL")
                await super().start_kernel(extra_arguments=extra, env=environment)

        try:
            papermill.execute_notebook(
                str(notebook),
                str(executed),
                parameters=parameters,
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
                # A graceful stop races with the kernel's threads, and now and then prints errors.
                shutdown_kernel="immediate",
                kernel_manager_class=Kernel,
            )
        except papermill.PapermillExecutionError as error:
            cause = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}")
            raise NotebookError(
                f"{notebook.name}, cell {error.exec_count}: {cause} (traceback in {executed})"
            ) from None
        except RuntimeError as error:
            raise NotebookError(f"{notebook.name}: {error}") from None
    _strip_run_details(executed)


def _strip_run_details(path: Path) -> None:
    """Drop times, paths and versions, and join output that arrived in pieces."""
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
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
