"""A rating held against measurements."""

import numpy as np
import pandas as pd
import pytest

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    rate,
)
from swirlbook.cyclone.rating.comparison import error_tables

RUN = Conditions(inlet_velocity=15.0, particle_density=2000.0)


def test_error_tables_are_in_micrometres_and_pascals():
    rating = rate(Cyclone.from_family("lapple", np.array([0.2, 0.3])), RUN)
    runs = pd.DataFrame(
        {
            "measured_d50": rating.d50["lapple"] + 1e-6,
            "measured_pressure_drop": rating.pressure_drop["recommended"] + 30.0,
        }
    )
    sizes, drops = error_tables(runs, rating).values()
    absolute = next(name for name in sizes if "abs" in name.lower() or name.lower() == "e")
    assert sizes.loc["lapple", absolute] == pytest.approx(1.0)
    assert drops.loc["recommended", absolute] == pytest.approx(30.0)
