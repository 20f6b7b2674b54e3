"""The charge that a sphere takes from unipolar ions."""

from dataclasses import asdict, dataclass

import numpy as np
from scipy import constants

from swirlbook.validation import Values, require, require_choice, require_positive, warn_of_slip

ELEMENTARY_CHARGE = constants.e
_COULOMB = 1 / (4 * np.pi * constants.epsilon_0)


@dataclass(frozen=True, kw_only=True)
class Charger:
    """A charging chamber, and the particles' material.

    The defaults are those of Darabi and Momenimovahed (2022), who do not give the ions' speed: 240
    m/s is the customary value for air.

    Parameters
    ----------
    ion_concentration
        N, 1/m³.
    residence_time
        t, s.
    field
        The charger's own field E, V/m.
    temperature
        T, K.
    ion_speed
        The mean thermal speed c of the ions, m/s.
    relative_permittivity
        ε of the particles.

    Examples
    --------
    >>> round(float(Charger(field=1e5).charges(1e-6)))
    97
    """

    ion_concentration: float = 1e13
    residence_time: float = 1.0
    field: float = 5e5
    temperature: float = 298.0
    ion_speed: float = 240.0
    relative_permittivity: float = 30.0

    def __post_init__(self) -> None:
        require_positive(**asdict(self))
        warn_of_slip("temperature", self.temperature, "K", below=(200, "°C"))
        require(
            self.relative_permittivity >= 1,
            "relative_permittivity must be at least 1",
            relative_permittivity=self.relative_permittivity,
        )

    def charges(self, diameter: Values, mechanism: str = "combined") -> Values:
        """The mean number n of elementary charges e that a sphere takes up.

        By diffusion, n = (d k T/(2 K e²)) ln(1 + π K d c e² N t/(2 k T)). In the field it saturates
        at n = 3ε/(ε + 2) · E d²/(4 K e). k is Boltzmann's constant, and K = 1/(4π ε₀).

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
        The laws hold above about 0.1 µm. Saturation needs N t above about 1e13 s/m³.

        References
        ----------
        Darabi and Momenimovahed (2022), equations 12 and 13.

        Examples
        --------
        >>> round(float(Charger().charges(1e-6)))
        292
        """
        require_positive(diameter=diameter)
        warn_of_slip("diameter", diameter, "m", above=(0.05, "µm"))
        require_choice("charging mechanism", mechanism, ("diffusion", "field", "combined"))
        scale = diameter * constants.k * self.temperature / (2 * _COULOMB * constants.e**2)
        dose = self.ion_concentration * self.residence_time
        diffusion = scale * np.log1p(np.pi * diameter**2 * self.ion_speed * dose / (4 * scale))
        focusing = 3 * self.relative_permittivity / (self.relative_permittivity + 2)
        field = focusing * self.field * diameter**2 / (4 * _COULOMB * constants.e)
        return {"diffusion": diffusion, "field": field, "combined": diffusion + field}[mechanism]
