"""Ten cut-size models on a million designs at once, against one design at a time."""

import resource
import sys
import time

import numpy as np

from swirlbook.cyclone import Conditions, Cyclone, list_models

DESIGNS, SINGLES = 1_000_000, 2_000
MODELS = list_models("cut_size", study="cut_size")

random = np.random.default_rng(1)
shape = Cyclone.from_family("stairmand_he", random.uniform(0.05, 2, DESIGNS))
sizes = {
    name: size * random.uniform(0.9, 1.1, DESIGNS) for name, size in shape.dimensions().items()
}
velocity = random.uniform(5, 30, DESIGNS)
del shape


def evaluate(which):
    cyclone = Cyclone(**{name: size[which] for name, size in sizes.items()})
    conditions = Conditions(inlet_velocity=velocity[which], particle_density=2000.0)
    return [model.predict(cyclone, conditions).value for model in MODELS]


start = time.perf_counter()
together = evaluate(slice(None))
at_once = (time.perf_counter() - start) / DESIGNS
start = time.perf_counter()
singly = [evaluate(index) for index in range(SINGLES)]
one_by_one = (time.perf_counter() - start) / SINGLES
np.testing.assert_allclose(
    np.transpose(singly), [values[:SINGLES] for values in together], rtol=1e-8
)

peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
    1 if sys.platform == "darwin" else 1024
)
print(
    f"at once {1e6 * at_once:.2f} µs a design, one by one {1e6 * one_by_one:.0f} µs (on {SINGLES})"
)
print(f"ratio {one_by_one / at_once:.0f} (target 50); peak memory {peak / 1e9:.2f} GB (target 1)")
