"""Every model's verdict on one cyclone or many, alone or connected, with or without a dust."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from swirlbook.cyclone import muschelknautz
from swirlbook.cyclone.arrays import require_matching_shapes
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.rating import arithmetic, records, wording
from swirlbook.cyclone.recommended import estimate
from swirlbook.cyclone.recommended.calibration import RigCalibration
from swirlbook.cyclone.recommended.collection import Feed
from swirlbook.cyclone.recommended.estimate import DEFAULT_PRESSURE_MODEL
from swirlbook.cyclone.registry import DILUTE, Model, get_model, list_models
from swirlbook.cyclone.rows import Units
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require, require_choice, require_positive

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["DEFAULT_PRESSURE_MODEL", "Rating", "concatenate", "rate", "rated_models"]

ON_REQUEST = ("spiral_duct", "barth_lapple")
_ROWS_AT_ONCE = 20_000
_ROWS_AT_ONCE_WITH_DUST = 1000  # each row then needs an array over all its sizes


def rated_models(quantity: str) -> list[Model]:
    """The registered models that a rating shows, whatever their study.

    The thesis's ``spiral_duct``, whose friction factor is unknown, and the earlier fit
    ``barth_lapple`` are left out. The recommended cut size comes last.
    """
    models = [model for model in list_models(quantity) if model.id not in ON_REQUEST]
    return sorted(models, key=lambda model: model.id == "recommended")


def model_names(quantity: str) -> dict[str, str]:
    """By its id, the name of each model that a rating may show."""
    return {model.id: model.name for model in list_models(quantity)} | {
        "recommended": "Recommended"
    }


def _three_figures(value: float) -> str:
    return wording.figures(value, 3)


def _recommended_pressure_model() -> Model:
    clean = get_model("pressure_drop", DEFAULT_PRESSURE_MODEL)
    limits = (*(limit for limit in clean.limits if limit != DILUTE), muschelknautz.FRICTION_HOLDS)
    formula = estimate.pressure_drop
    return replace(clean, id="recommended", name="Recommended", formula=formula, limits=limits)


@dataclass(frozen=True, kw_only=True, repr=False)
class Rating:
    """Tables with one row for each cyclone, in SI units. Those of a dust are None without one.

    Attributes
    ----------
    d50
        m; one column for each model, and ``recommended``.
    pressure_drop
        Pa; likewise.
    efficiency
        By mass; NaN for a model without a grade curve.
    emission
        kg per m³ of gas as it leaves; NaN without a dust load.
    d50_warnings
        Why each cut size is out of range, or "".
    pressure_drop_warnings
        The same for each pressure drop.
    d50_interval
        ``low`` and ``high`` of the recommended cut size's 90 % interval, m.
    efficiency_interval
        The same for the efficiency.
    emission_interval
        The same for the emission, kg/m³.
    pressure_drop_interval
        The least and the most of all models; after a measured pressure drop, the 90 % interval.
    operation
        The ``fan_power``, the ``saltation_velocity``, the recommended curve's ``grade_slope``,
        and ``warnings`` about how the cyclone is run.
    moved
        With a calibration: the factors by which it moved ``d50`` and ``pressure_drop``.
    emitted
        The escaping dust's mass fraction in each of the feed's classes, by the recommended model.
    emitted_sizes
        Its ``d10``, ``d50`` and ``d90``, m, in the feed's kind of diameter.
    """

    d50: "pd.DataFrame"
    d50_interval: "pd.DataFrame"
    d50_warnings: "pd.DataFrame"
    pressure_drop: "pd.DataFrame"
    pressure_drop_warnings: "pd.DataFrame"
    pressure_drop_interval: "pd.DataFrame | None" = None
    operation: "pd.DataFrame | None" = None
    moved: "pd.DataFrame | None" = None
    efficiency: "pd.DataFrame | None" = None
    efficiency_interval: "pd.DataFrame | None" = None
    emission: "pd.DataFrame | None" = None
    emission_interval: "pd.DataFrame | None" = None
    emitted: "pd.DataFrame | None" = None
    emitted_sizes: "pd.DataFrame | None" = None

    @classmethod
    def _of(cls, tables: arithmetic.Tables, index: Any = None) -> Self:
        import pandas as pd

        frames = {name: pd.DataFrame(table, index) for name, table in tables.items()}
        for name in ("d50_warnings", "pressure_drop_warnings"):
            frames[name] = frames[name].astype(object)
        if "emitted" in frames:
            frames["emitted"].columns = pd.IntervalIndex.from_tuples(list(tables["emitted"]))
        return cls(**frames)

    def _tables(self) -> arithmetic.Tables:
        return {
            name: {key: values.to_numpy() for key, values in frame.items()}
            for name, frame in vars(self).items()
            if frame is not None and name != "emitted"
        }

    def table(self) -> "pd.DataFrame":
        """One row for each cyclone and cut-size model, with the units in the column names.

        What concerns the recommended model alone, and the other pressure models, is on its row.
        """
        import pandas as pd

        by_model, rows = records.records(self._tables()), len(self.d50)
        columns = {}
        for name, last in by_model["recommended"].items():
            values = np.empty((rows, len(by_model)), getattr(last, "dtype", object))
            for place, record in enumerate(by_model.values()):
                values[:, place] = np.nan if record[name] is None else record[name]
            columns[name] = values.ravel()
        return pd.DataFrame(columns, self.d50.index.repeat(len(by_model)))

    def _overview(self) -> "tuple[list[str], pd.DataFrame]":
        """For one cyclone, sentences and every model; for several, their recommended rows."""
        shown = ["d50_um", "pressure_drop_pa", "efficiency", "emission_mg_m3", "warnings"]
        if len(self.d50) == 1:
            tables, table = self._tables(), self.table().set_index("model")
            lines = wording.answer(tables, 0)
            lines += [f"{label}: {text}" for label, text in wording.details(tables, 0).items()]
            table = table.rename(model_names("cut_size"))
        else:
            import pandas as pd

            lines = [f"{len(self.d50)} cyclones by the recommended model; .table() has all models"]
            table = pd.DataFrame(records.records(self._tables())["recommended"], self.d50.index)
            shown[1:1] = "d50_low_um", "d50_high_um"
        return lines, table.filter(shown).dropna(axis=1, how="all")

    def __repr__(self) -> str:
        lines, table = self._overview()
        text = table.to_string(float_format=_three_figures, max_rows=30, max_colwidth=50)
        return "\n".join([*lines, text])

    def _repr_html_(self) -> str:
        lines, table = self._overview()
        body = table.to_html(float_format=_three_figures, na_rep="", max_rows=30)
        return f"<p>{'<br>'.join(map(html.escape, lines))}</p>{body}"


def concatenate(ratings: Iterable[Rating]) -> Rating:
    """The rows of several ratings as one, numbered from zero."""
    import pandas as pd

    parts = list(ratings)
    names = [field.name for field in fields(Rating) if getattr(parts[0], field.name) is not None]
    return Rating(
        **{
            name: pd.concat([getattr(part, name) for part in parts], ignore_index=True)
            for name in names
        }
    )


def rate(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    feed: SizeDistribution | None = None,
    series: Values = 1,
    units: Values | None = None,
    connect: str | None = None,
    calibration: RigCalibration | None = None,
    fan_efficiency: float = 1.0,
    also: Sequence[str] = (),
    dust: SizeDistribution | None = None,
    parallel: Values | None = None,
) -> Rating:
    r"""Rate cyclones by every model. Range warnings are returned, not raised.

    The recommended efficiency of one stage is

    .. math:: E = 1 - \min(1, c_L/c)^{1/2} \sum_i f_i \, (1 - \eta(d_i))

    with the feed's mass fractions :math:`f_i`, the grade curve :math:`\eta`, the loading
    :math:`c` and Muschelknautz's limit loading :math:`c_L`.

    Parameters
    ----------
    cyclone
        One unit. Arrays are broadcast and flattened to one row each.
    conditions
        How one unit is run.
    feed
        The dust's sizes, on any basis and in any kind of diameter; the particles are spheres.
    series
        How many equal units stand behind each other. Each gets the dust that the one before lets
        through. All results are for the whole group.
    units
        How many stand beside each other; one by default.
    connect
        ``"series"`` or ``"parallel"`` joins all rows into one plant, and rates only that. In
        series, only the first row's dust load counts.
    calibration
        From :func:`~swirlbook.cyclone.calibrate_to`; it moves the recommended values.
    fan_efficiency
        Divides the fan power, which by default is the power given to the gas.
    also
        Further cut-size models to show: ``"barth_lapple"`` or ``"spiral_duct"``.
    dust
        Another name of `feed`.
    parallel
        Another name of `units`.

    Returns
    -------
    Rating

    References
    ----------
    The limit loading is that of Hoffmann and Stein, *Gas Cyclones and Swirl Tubes*, example
    6.A.1, seen second-hand.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> rating = rate(cyclone, Conditions(inlet_velocity=15.0, particle_density=2700.0))
    >>> round(float(rating.pressure_drop.loc[0, "shepherd_lapple"]))
    867
    """
    tables = rate_tables(
        cyclone,
        conditions,
        feed=either("feed or dust", feed, dust),
        series=series,
        parallel=either("units or parallel", units, parallel, default=1),
        connect=connect,
        calibration=calibration,
        fan_efficiency=fan_efficiency,
        also=also,
    )
    return Rating._of(tables)


def either(names: str, first: Any, second: Any, default: Any = None) -> Any:
    """The one that is given of two arguments that mean the same."""
    require(first is None or second is None, f"give {names}, not both")
    return next((value for value in (first, second) if value is not None), default)


def rate_tables(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    feed: SizeDistribution | None,
    series: Values = 1,
    parallel: Values = 1,
    connect: str | None = None,
    calibration: RigCalibration | None = None,
    fan_efficiency: float,
    also: Sequence[str] = (),
    emitted_classes: bool = True,
) -> arithmetic.Tables:
    """:func:`rate` on plain arrays."""
    counts = {"series": series, "parallel": parallel}
    require_positive(**counts, fan_efficiency=fan_efficiency)
    require(fan_efficiency <= 1, "fan_efficiency must not exceed 1", fan_efficiency=fan_efficiency)
    for name, count in counts.items():
        require(np.mod(count, 1) == 0, f"{name} must be a whole number", **{name: count})
    require_matching_shapes(cyclone.dimensions() | conditions.quantities() | counts)
    *usual, recommended = rated_models("cut_size")
    more = [get_model("cut_size", name) for name in ([also] if isinstance(also, str) else also)]
    request = arithmetic.Request(
        size_models=[*usual, *(model for model in more if model is not recommended), recommended],
        pressure_models=[*rated_models("pressure_drop"), _recommended_pressure_model()],
        feed=None if feed is None else Feed(feed),
        calibration=calibration,
        fan_efficiency=fan_efficiency,
        emitted_classes=emitted_classes,
    )
    units = Units.flattened(cyclone, conditions, **counts)
    if connect is not None:
        require_choice("connection", connect, ("series", "parallel"))
        require(len(units) > 0, "there is no cyclone to connect")
        units.warn_of_mismatch(connect, request.pressure_models[-1])
    step = _ROWS_AT_ONCE if feed is None else _ROWS_AT_ONCE_WITH_DUST
    if connect or len(units) <= step:
        return arithmetic.Plant(units, connect, request).tables()
    parts = (units[start : start + step] for start in range(0, len(units), step))
    return arithmetic.joined([arithmetic.Plant(part, None, request).tables() for part in parts])
