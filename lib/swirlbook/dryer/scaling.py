"""The inputs that a user leaves out, scaled from the paper's pilot dryer."""

import math
from dataclasses import asdict

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.validation import require, require_choice, require_positive

_PILOT_FEED = 2.8 / 3600
_LENGTHS = ["cylinder_height", "outlet_length", "slot_inner_diameter"]
_LENGTHS += ["wheel_diameter", "wheel_thickness", "wheel_depth"]
#: The inputs that scale, with the two that they follow.
SCALED = ["diameter", "air_flow", "feed_rate", "wheel_speed", "slot_outer_diameter"]
SCALED += ["outlet_diameter", *_LENGTHS]
_FASTEST_RIM = 150.0  # m/s; assumed, as usual in a plant
_MOST_MISMATCH = 10.0  # of the air's residence time with the pilot's


def scaled_inputs(**given: float | None) -> dict[str, float]:
    """The air flow, the feed rate and every field of a `Chamber`, with the gaps filled.

    Lengths go as the chamber's diameter. So does the speed of the wheel's rim, from the pilot's
    39 m/s up to 150 m/s, which keeps a larger feed about as fine. The feed rate and the areas of
    slot and outlet go as the air flow, so the air keeps its speeds.

    Parameters
    ----------
    **given
        Any of them, in SI units. None counts as left out.

    Raises
    ------
    InputError
        If only one of `diameter` and `air_flow` is given, and the pilot's other does not suit it.

    Examples
    --------
    >>> plant = scaled_inputs(diameter=4.0, air_flow=5000 / 3600)
    >>> round(plant["slot_outer_diameter"], 2), round(plant["feed_rate"] * 3600)
    (0.66, 175)
    """
    chamber, air = Chamber(), AirSupply().mass_flow
    pilot = asdict(chamber) | {"air_flow": air, "feed_rate": _PILOT_FEED}
    for name in given:
        require_choice("input of the dryer", name, pilot)
    known = {name: value for name, value in given.items() if value is not None}
    require_positive(**{name: known[name] for name in ("diameter", "air_flow") if name in known})
    # Rounded, so that the pilot's own values come back exactly, in whatever unit they were given.
    size = round(known.get("diameter", chamber.diameter) / chamber.diameter, 12)
    flow = round(known.get("air_flow", air) / air, 12)
    stay = size**3 / flow
    require(
        "diameter" in known or stay > 1 / _MOST_MISMATCH,
        f"the pilot's chamber is too small for {3600 * air * flow:.4g} kg/h of air; give a "
        f"diameter, such as {chamber.diameter * flow ** (1 / 3):.2g} m",
    )
    require(
        "air_flow" in known or stay < _MOST_MISMATCH,
        f"the pilot's air is too little for a chamber of {chamber.diameter * size:.3g} m; give an "
        f"air_flow, such as {float(f'{3600 * air * size**3:.2g}'):g} kg/h",
    )
    inputs = pilot | {name: pilot[name] * size for name in _LENGTHS}
    rim = min(max(size, 1.0), _FASTEST_RIM / chamber.rim_speed)
    inputs |= {"wheel_speed": chamber.wheel_speed * (rim / size), "feed_rate": _PILOT_FEED * flow}
    wheel, diameter = known.get("wheel_diameter", 0.0), chamber.diameter * size
    if inputs["slot_inner_diameter"] < wheel < diameter / 5:
        inputs["slot_inner_diameter"] = 1.4 * wheel
    inner = known.get("slot_inner_diameter", inputs["slot_inner_diameter"])
    outer = math.sqrt(inner**2 + 4 / math.pi * chamber.slot_area * flow)
    inputs |= {"slot_outer_diameter": round(outer, 12)} | known
    # Each of these diameters is a line of the mesh, and two that nearly meet leave a sliver.
    outlet = chamber.outlet_diameter * math.sqrt(flow)
    lines = [inputs[f"{name}_diameter"] for name in ("slot_inner", "slot_outer", "wheel")]
    nearest = min(lines, key=lambda line: abs(line - outlet))
    inputs["outlet_diameter"] = nearest if abs(nearest / outlet - 1) < 0.06 else outlet
    return inputs | known
