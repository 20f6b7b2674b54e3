"""The charge that a sphere takes from unipolar ions."""

from dataclasses import dataclass

import numpy as np
from scipy import constants

from swirlbook.validation import (
    Values,
    require,
    require_choice,
    require_non_negative,
    require_positive,
    warn_of_slip,
)

ELEMENTARY_CHARGE = constants.e
_COULOMB = 1 / (4 * np.pi * constants.epsilon_0)


@dataclass(frozen=True, kw_only=True)
class Charger:
    """A charging chamber, and the particles' material.

    The default chamber and material are those of Darabi and Momenimovahed (2022). They give neither
    the ions' speed nor their mobility, for which the defaults are the customary values in air.

    Parameters
    ----------
    ion_concentration
        N, 1/m³.
    residence_time
        t, s.
    field
        The charger's own field E, V/m. It is zero in a diffusion charger.
    temperature
        T, K.
    ion_speed
        The mean thermal speed c of the ions, m/s.
    relative_permittivity
        ε of the particles.
    ion_mobility
        Z, m²/(V s).
    field_law
        ``"pauthenier"``, in which the field charge grows with the ion dose N t, or ``"saturated"``,
        which is that law's limit at an endless dose.

    Examples
    --------
    >>> weak = Charger(ion_concentration=1e12, residence_time=0.1, field=3e5,
    ...                relative_permittivity=2.5)
    >>> round(float(weak.charges(2e-6, "field")))
    22
    """

    ion_concentration: float = 1e13
    residence_time: float = 1.0
    field: float = 5e5
    temperature: float = 298.0
    ion_speed: float = 240.0
    relative_permittivity: float = 30.0
    ion_mobility: float = 1.5e-4
    field_law: str = "pauthenier"

    def __post_init__(self) -> None:
        others = ("field", "field_law")
        require_positive(**{name: x for name, x in vars(self).items() if name not in others})
        require_non_negative(field=self.field)
        require_choice("field_law", self.field_law, ("pauthenier", "saturated"))
        warn_of_slip("temperature", self.temperature, "K", below=(200, "°C"))
        require(
            self.relative_permittivity >= 1,
            "relative_permittivity must be at least 1",
            relative_permittivity=self.relative_permittivity,
        )

    def charges(self, diameter: Values, mechanism: str = "combined") -> Values:
        """The mean number n of elementary charges e that a sphere takes up.

        By diffusion, n = (d k T/(2 K e²)) ln(1 + π K d c e² N t/(2 k T)). In the field,
        n = 3ε/(ε + 2) · E d²/(4 K e) · x/(1 + x) with x = π K e Z N t; the saturated law omits the
        last factor. k is Boltzmann's constant, and K = 1/(4π ε₀).

        Parameters
        ----------
        diameter
            d, m.
        mechanism
            ``"diffusion"``, ``"field"``, or their sum, ``"combined"``.

        Returns
        -------
        Values
            n, which need not be whole.

        Notes
        -----
        The laws hold above about 0.1 µm. The field charge is 87 % saturated at N t = 1e13 s/m³.

        References
        ----------
        Darabi and Momenimovahed (2022), equations 12 and 13. The factor in x is Pauthenier's, as
        recalled; the tests derive it from the flow of ions onto a sphere.

        Examples
        --------
        >>> round(float(Charger().charges(1e-6))), round(float(PAPER_CHARGER.charges(1e-6)))
        (261, 292)
        """
        require_positive(diameter=diameter)
        warn_of_slip("diameter", diameter, "m", above=(0.05, "µm"))
        require_choice("charging mechanism", mechanism, ("diffusion", "field", "combined"))
        scale = diameter * constants.k * self.temperature / (2 * _COULOMB * constants.e**2)
        dose = self.ion_concentration * self.residence_time
        diffusion = scale * np.log1p(np.pi * diameter**2 * self.ion_speed * dose / (4 * scale))
        focusing = 3 * self.relative_permittivity / (self.relative_permittivity + 2)
        field = focusing * self.field * diameter**2 / (4 * _COULOMB * constants.e)
        if self.field_law == "pauthenier":
            field = field / (1 + 1 / (np.pi * _COULOMB * constants.e * self.ion_mobility * dose))
        return {"diffusion": diffusion, "field": field, "combined": diffusion + field}[mechanism]


#: The charger of Darabi and Momenimovahed (2022), with their saturated law.
PAPER_CHARGER = Charger(field_law="saturated")
