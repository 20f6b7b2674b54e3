"""The forms among which the cut-size model ``barth_lapple`` was chosen.

Each is Stk50 = k · shape · viscous term, with Stk50 = Δρ d50² C v/(18 μ D) and the slip
correction C. Each tends to a constant as the inlet's Reynolds number grows.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended.law import with_slip
from swirlbook.cyclone.registry import get_model
from swirlbook.particles.motion import slip_correction
from swirlbook.validation import Values, require_choice

#: Each shape, with the published models of whose Stokes numbers it is the geometric mean.
#: Iozia and Leith's is left out: it was fitted on one of the studies that judge the candidates.
SHAPES = {
    "barth": ("barth",),
    "barth_lapple": ("barth", "lapple"),
    "muschelknautz": ("muschelknautz",),
    "muschelknautz_lapple": ("muschelknautz", "lapple"),
    "power_law": (),
}
#: Each viscous term, with p and q of (1 + (Re0/Re)^p)^q.
VISCOUS_TERMS = {"1": None, "1 + √x": (0.5, 1.0), "1 + x": (1.0, 1.0), "√(1 + x)": (1.0, 0.5)}


def stokes_number(diameter: Values, cyclone: Cyclone, conditions: Conditions) -> Values:
    """Δρ d² C v/(18 μ D) of particles of a `diameter` (m)."""
    slip = slip_correction(diameter, conditions.gas.mean_free_path)
    return diameter**2 * slip / _unit_area(cyclone, conditions)


def diameter_at(stokes: Values, cyclone: Cyclone, conditions: Conditions) -> Values:
    """The particle diameter (m) that has this :func:`stokes_number`."""
    return with_slip(np.sqrt(stokes * _unit_area(cyclone, conditions)), conditions)


def _unit_area(cyclone: Cyclone, conditions: Conditions) -> Values:
    inertia = conditions.density_difference * conditions.inlet_velocity
    return 18 * conditions.gas.viscosity * cyclone.body_diameter / inertia


@dataclass(frozen=True)
class Candidate:
    """One of the :data:`SHAPES` with one of the :data:`VISCOUS_TERMS`, in x = Re0/Re."""

    shape: str
    viscous_term: str

    def __post_init__(self) -> None:
        require_choice("shape", self.shape, SHAPES)
        require_choice("viscous_term", self.viscous_term, VISCOUS_TERMS)

    def __str__(self) -> str:
        return f"{self.shape}, {self.viscous_term}"

    def first_guess(self) -> dict[str, float]:
        """The form's constants, all positive, at the values from which a fit starts."""
        guess = {"factor": 1.0}
        if not SHAPES[self.shape]:
            guess = {"factor": 0.03, "outlet_exponent": 1.0, "inlet_exponent": 0.5}
        return guess | ({"transition_reynolds": 3000.0} if VISCOUS_TERMS[self.viscous_term] else {})

    def groups(self, cyclone: Cyclone, conditions: Conditions) -> dict[str, Values]:
        """The dimensionless numbers that the form needs; none depends on its constants."""
        diameter = cyclone.body_diameter
        if parents := [get_model("cut_size", name) for name in SHAPES[self.shape]]:
            logs = sum(np.log(model.formula(cyclone, conditions)) for model in parents)
            fixed = np.exp(2 * logs / len(parents)) / _unit_area(cyclone, conditions)
        else:
            fixed = np.sqrt(diameter / (cyclone.total_height - cyclone.outlet_length))
        return {
            "fixed": fixed,
            "outlet": cyclone.outlet_diameter / diameter,
            "inlet": cyclone.inlet_area / diameter**2,
            "reynolds": inlet_reynolds(cyclone, conditions),
        }

    def stokes(self, groups: Mapping[str, Values], constants: Mapping[str, float]) -> Values:
        """Stk50 from the :meth:`groups`."""
        stokes = constants["factor"] * groups["fixed"]
        if not SHAPES[self.shape]:
            outlet = groups["outlet"] ** constants["outlet_exponent"]
            stokes = stokes * outlet * groups["inlet"] ** constants["inlet_exponent"]
        if powers := VISCOUS_TERMS[self.viscous_term]:
            slowness = constants["transition_reynolds"] / groups["reynolds"]
            stokes = stokes * (1 + slowness ** powers[0]) ** powers[1]
        return stokes


#: A wider list. Choosing among these errs by 46 % out of study, twice as much as among those below.
FIRST_LIST = tuple(Candidate(shape, term) for shape in SHAPES for term in ("1", "1 + √x", "1 + x"))
#: Drawn up with the errors of the wider list in view, so its own error out of study flatters it.
CANDIDATES = tuple(
    Candidate(shape, term)
    for shape in ("barth", "barth_lapple", "power_law")
    for term in ("√(1 + x)", "1 + x")
)
