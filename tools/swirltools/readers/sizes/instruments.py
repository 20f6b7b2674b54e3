"""What each instrument's export leaves unsaid. A new instrument is a new entry here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import Binned
from swirltools.readers.tables.cells import Row
from swirltools.readers.units.numbers import rough_number
from swirltools.readers.units.spelling import fold

SCAN_LABEL = r"sample\s?#|scan[\s_]?number"


@dataclass(frozen=True)
class Instrument:
    """An instrument's habits. What the file itself states goes before any of them.

    Attributes
    ----------
    signature : a pattern that the lower-case text at the top of its files holds
    in_rows : whether it writes the sizes across a header and one sample a row
    header : a pattern that one cell of that header matches
    sizes : what its one size for a class is: "lower", "upper" or "midpoints"
    amounts, basis : what it writes for each class, where the file does not say
    channels, edges : a pattern for channels that are numbered, and one for the cells above the
        header that start or label their edges
    undersize : the width, in decades, of a first channel "<x" that counts in the total only
    partial : whether it leaves the channels outside the scanned range blank
    flags : a pattern for the labels of its fault reports
    median, median_rule : how it computes what it calls the median, if not as we do
    marker : the cell that the median follows in each row, where the header is out of step
    first_edge : the lowest edge in µm from the settings, where it is not the one listed
    """

    name: str
    signature: str
    in_rows: bool = False
    header: str = ""
    size_unit: str = ""
    sizes: str = ""
    amounts: str = ""
    basis: str = ""
    diameter_kind: str = ""
    channels: str = ""
    edges: str = ""
    undersize: float = 0.0
    partial: bool = False
    flags: str = r"(detector |instrument )?status( flags?)?|.*errors"
    median: Callable[[Binned], float] = field(default=lambda sizes: float(sizes.percentile(50)))
    median_rule: str = ""
    marker: str | None = None
    first_edge: Callable[[dict[str, str]], float | None] | None = None


def _median_at_midpoints(classes: Binned) -> float:
    edges = classes.edges
    midpoints = np.append(edges[0], (edges[1:] + edges[:-1]) / 2)
    return float(np.interp(0.5, np.append(0, np.cumsum(classes.fractions)), midpoints))


def _filter_edge(settings: dict[str, str]) -> float | None:
    """The ELPI's own statistics take its filter's limit for a Stokes diameter. This converts it."""
    texts = settings.get("filterlow", ""), settings.get("density", "")
    low, density = (rough_number(text) or 0.0 for text in texts)
    if low <= 0 or density <= 0 or low != rough_number(settings.get("d50values", "")):
        return None
    stokes = Binned(edges=np.array([1e-6, 2e-6]) * low, fractions=np.ones(1), basis="number")
    return 1e6 * to_diameter_kind(stokes, "aerodynamic", particle_density=1e3 * density).edges[0]


UNKNOWN = Instrument("", "", flags="")

_in_rows = partial(Instrument, in_rows=True, size_unit="µm")
_tsi = partial(_in_rows, header=SCAN_LABEL, sizes="midpoints")
_mobility = partial(_tsi, size_unit="nm", diameter_kind="mobility")
_laser = partial(Instrument, basis="volume")
_malvern = partial(_laser, size_unit="µm", amounts="%")
_SCANS = rf"^(?=.*\|({SCAN_LABEL})\|)"

#: The first whose signature is found applies.
INSTRUMENTS = (
    _in_rows(
        "Dekati ELPI", "elpi.*d50values", diameter_kind="aerodynamic", channels=r"stage ?\d+",
        edges="d50values[^=]*=", flags="", marker="MEDIAN", first_edge=_filter_edge,
        median=lambda classes: classes.geometric_mean, median_rule="is the geometric mean",
    ),
    _in_rows(
        "TSI OPS", "bin 1 cut point", amounts="counts", channels=r"bin ?\d+",
        edges=r"bin \d+ cut point.*",
    ),
    _tsi(
        "TSI OPS", r"(instrument model\|3330|\|lb\|(.*\|)?ub\|).*midpoint diameter",
        median=_median_at_midpoints,
        median_rule="puts all of a channel below its midpoint, and so is half a channel too fine",
    ),
    _mobility("TSI NanoScan", r"nanoscan|model 3910|file index\|sample #", amounts="dN"),
    _mobility("TSI FMPS or EEPS", r"channel size \[nm\]", header="channel size.*", amounts="dN"),
    # Its totals imply this width; its "Lower Channel Bound" would give 1/32.
    _tsi("TSI APS", _SCANS + r".*\|aerodynamic diameter\|", diameter_kind="aerodynamic",
         undersize=8 / 32),
    _mobility("TSI SMPS", _SCANS + ".*((diameter|by) midpoint|channels/decade)", partial=True),
    _in_rows("Grimm", "mode: *(count|mass).*date ?/ ?time"),
    _malvern("Mastersizer 2000", "result between user sizes", in_rows=True, sizes="upper"),
    _malvern("Mastersizer 3000", r"\|d[xv] ?\(50\)", sizes="lower"),
    Instrument("Mastersizer", r"\|(% ?volume in|vol(ume)? in ?%)\|", sizes="lower"),
    _laser("Horiba", r"\|q ?\(%\)\|", sizes="upper"),
    _laser("Microtrac", r"\|% ?chan\|", sizes="upper"),
    _laser("Camsizer", r"camsizer|retsch tech|\|p3 ?\[%\]\|"),
    _laser("Beckman Coulter", r"beckman|\|ls ?13 ?320|channel diameter \("),
)  # fmt: skip


def recognize(top: list[Row]) -> Instrument:
    """The instrument that wrote a file with these first rows, or :data:`UNKNOWN`."""
    texts = (cell[:100] for _, cells in top for cell in cells[:400] if cell)
    kept = dict.fromkeys(text for text in texts if not text[0].isdigit() or text == "3330")
    text = fold(f"|{'|'.join(kept)}|")[:20_000].replace("\n", " ").replace("_", " ")
    return next((one for one in INSTRUMENTS if re.search(one.signature, text)), UNKNOWN)
