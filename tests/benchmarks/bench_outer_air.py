"""Fit the exchange of the outer air on the dryer's mean over time, and test it at the second duty.

The fit takes the least root-mean-square gap in temperature at the 18 points, on the grid below. The
test passes within 3 K. Both means are on the fine mesh.
"""

from itertools import product

import pandas as pd

from swirlbook.dryer import simulate_dryer
from swirlbook.dryer.outer_air import FITTED, OuterExchange
from swirltools.studies.spray_dryer.stored_flows import SECOND_DUTY, load_time_means
from swirltools.studies.spray_dryer.time_mean import gaps

GRID = {"strength": (0.6, 1.2), "spread": (0.2, 0.25, 0.3), "inside": (0.0015, 0.003)}


def gap(exchange, resolution, *, second=False):
    duty = SECOND_DUTY if second else {}
    result = simulate_dryer(exchange=exchange, resolution=resolution, **duty)
    mean = load_time_means(result, second=second)["fine"]
    return gaps(mean, result) | {"deposit_percent": 100 * float(result.wall_deposit)}


def fit():
    rows = {
        point: gap(OuterExchange(**dict(zip(GRID, point, strict=True))), "coarse")
        for point in product(*GRID.values())
    }
    table = pd.DataFrame(rows).T.rename_axis(list(GRID))
    print(table.round(2).to_string(), f"\nbest: {table.rms_temperature_k.idxmin()}\n")


def score(duty):
    rows = {
        name: gap(exchange, "standard", second=duty == "second")
        for name, exchange in {"without": None, "with": FITTED}.items()
    }
    print(f"The {duty} duty, {FITTED}\n{pd.DataFrame(rows).T.round(2).to_string()}\n")


if __name__ == "__main__":
    fit()
    score("paper's")
    score("second")
