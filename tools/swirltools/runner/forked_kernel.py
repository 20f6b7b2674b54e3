"""Kernels forked from a process that has the numerical libraries loaded, on Linux.

Starting Python and importing them costs more than most notebooks' own work. Each notebook still
gets a process of its own, which imports this project afresh.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

_PRELOADED = [
    *("ipykernel.kernelapp", "matplotlib.pyplot", "matplotlib.backends.backend_svg", "pandas"),
    *("scipy.stats", "xarray", "h5netcdf", "numba", "sympy", "pint", "dask.array"),
]


class ForkingProvisioner(LocalProvisioner):
    """Launches a kernel by multiprocessing's fork server, so the main script must be guarded."""

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        """Fork the kernel that `cmd` would start."""
        # The server starts with the first kernel, and its libraries read the environment then.
        inline = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        _replace_environment(environment := options["env"] | inline)
        self.process = _Kernel(cmd[cmd.index("-f") :], environment)  # type: ignore[assignment]
        return self.connection_info


def end_with_parent() -> None:
    """Let this child of multiprocessing end when its parent does, however that happens."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class _Kernel:
    """As much of a ``subprocess.Popen`` as a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self, arguments: list[str], environment: dict[str, str]) -> None:
        server = multiprocessing.get_context("forkserver")
        server.set_forkserver_preload(_PRELOADED)
        self._process = server.Process(target=_serve, args=(arguments, environment))
        self._process.start()

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self._process.pid and self.poll() is None:
            os.kill(self._process.pid, number)
            if number == signal.SIGKILL:
                self.wait()


def _replace_environment(environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)


def _serve(arguments: list[str], environment: dict[str, str]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    end_with_parent()
    gc.freeze()  # or each collection would copy the libraries' pages
    _replace_environment(environment)
    # What a notebook has imported of the project is recorded as its inputs.
    for name in [name for name in sys.modules if name.startswith(("swirlbook", "swirltools"))]:
        del sys.modules[name]
    sys.modules.setdefault("debugpy", None)  # type: ignore[arg-type]  # slow to load, and unused
    IPKernelApp.launch_instance(arguments)
