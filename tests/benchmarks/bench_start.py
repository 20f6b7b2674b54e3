"""How soon the library answers: imports, the light commands, and one scalar call of a model."""

import os
import subprocess
import sys
import timeit
from math import pi, sqrt

from swirlbook.cyclone import Conditions, Cyclone, cut_size
from swirltools.paths import data_path

COMMANDS = {
    "rate": "--family stairmand_he --diameter 200mm --velocity 15m/s --particle-density 2700kg/m^3",
    "hydrocyclone": "--cut-size 12um --pressure-drop 2bar --flow 50L/s --liquid-density 1000kg/m^3 "
    "--viscosity 1mPa*s --solid-density 2650kg/m^3",
    "psd": f"{data_path('design/dust.csv')} --basis mass",
}
MODELS = "from swirlbook.cyclone import Conditions, Cyclone, cut_size, pressure_drop, velocity"


def start(*arguments):
    """The least CPU time of five runs of Python, s."""
    times = []
    for _ in range(5):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        _, status, usage = os.wait4(subprocess.Popen([sys.executable, *arguments], **quiet).pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times)


def call(function):
    """The least time of one call, s."""
    return min(timeit.repeat(function, number=20, repeat=100)) / 20


def inputs():
    cyclone = Cyclone.from_family("stairmand_he", 0.305)
    return cyclone, Conditions(inlet_velocity=15.0, particle_density=860.0)


def bare_lapple(a=0.1525, b=0.061, h=0.4575, height=1.22, speed=15.0):
    return sqrt(9 * 1.8e-5 * b / (2 * pi * (h + (height - h) / 2) / a * speed * 858.8))


numpy, fluids = start("-c", "import numpy"), start("-c", "import fluids")
for name, options in COMMANDS.items():
    ratio = start("-m", "swirlbook", name, *options.split()) / numpy
    print(f"swirlbook {name}: {ratio:.1f} times import numpy, which takes {numpy:.3f} s")
for label, code in (("import swirlbook.cyclone",) * 2, ("with all its published models", MODELS)):
    print(f"{label}: {start('-c', code) / fluids:.2f} times import fluids")

case, bare = inputs(), call(bare_lapple)
for label, function in (("Lapple's model", lambda: cut_size.lapple(*case)), ("its inputs", inputs)):
    seconds = call(function)
    print(f"{label}: {1e6 * seconds:.0f} µs, {seconds / bare:.0f} times the bare formula")
