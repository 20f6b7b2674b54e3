import tomllib

import numpy as np
import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import Outlet, Problem, ProfiledInlet, Wall, liquid
from swirlbook.flow.solver import solve
from swirltools.paths import data_path
from swirltools.studies.experiments.ducts import DUCTS, inlet_velocity, summarize


def inlets(name):
    return tomllib.loads(data_path(f"experiments/{name}/inlets.toml").read_text())


def pipe(shape):
    ends = {0.0: "inlet", 0.2: "outlet"}
    mesh = Mesh(np.linspace(0, 0.2, 11), np.linspace(0, 0.01, 17), lambda z, r: ends.get(z, "wall"))
    inlet = ProfiledInlet(mass_flow=1000 * 0.05 * np.pi * 1e-4, shape=shape)
    conditions = {"inlet": inlet, "outlet": Outlet(), "wall": Wall()}
    water = liquid(density=1000, viscosity=1e-3)
    return Problem(mesh=mesh, fluid=water, conditions=conditions, turbulence=None)


def test_a_parabolic_inlet_stays_parabolic():
    # A uniform stream would need 1.2 m to develop at this Reynolds number of 1,000.
    flow = solve(pipe(lambda r: 7 * (1 - (r / 0.01) ** 2)))
    exact = 0.1 * (1 - (flow.mesh.r / 0.01) ** 2)
    np.testing.assert_allclose(flow.axial_velocity, exact, atol=1.2e-3)


def test_an_inlet_that_flows_backwards_is_refused():
    with pytest.raises(InputError, match="shape"):
        solve(pipe(lambda r: 0.005 - r))


@pytest.mark.parametrize(
    ("name", "radius", "speeds"),
    [("clausen_diffuser", 0.13, [11.6]), ("dellenback_expansion", 0.02539, [1.506, 0.453, 1.34])],
)
def test_the_fitted_inlets_carry_the_measured_flows(name, radius, speeds):
    for inlet, speed in zip(inlets(name).values(), speeds, strict=True):
        problem = DUCTS[name](inlet).problem
        area = problem.mesh.boundary.area[problem.mesh.patches["inlet"]].sum()
        assert area == pytest.approx(np.pi * radius**2)
        bulk = problem.conditions["inlet"].mass_flow / inlet["density_kg_m3"] / area
        assert bulk == pytest.approx(speed, rel=0.04)


def test_the_diffusers_tables_follow_from_its_traverses(shared_checks):
    points = pd.read_csv(shared_checks / "experiments/clausen_diffuser/mean_velocity.csv")
    (inlet,), first = inlets("clausen_diffuser").values(), points.query("station_m < 0")
    fitted = inlet_velocity(inlet["swirl_m_s"], first.r_m.to_numpy() / 0.13, inlet["last_point"])
    np.testing.assert_allclose(fitted, first.w_swirl_m_s, atol=0.35)
    for row in pd.read_csv(data_path("experiments/clausen_diffuser/measured.csv")).itertuples():
        own = points[np.isclose(points.station_m, row.station)]
        found = summarize(*own[["r_m", "u_wall_parallel_m_s", "w_swirl_m_s"]].to_numpy().T)
        assert found[row.quantity] == pytest.approx(row.speed_m_s, abs=0.006)
