"""What a visitor meets first: the book's front page, and the README's findings."""

import html
import re
from collections import Counter
from typing import NamedTuple

from swirlbook.errors import InputError
from swirltools.book.html import Manifests, output_of, picture
from swirltools.ledger.conclusions import conclusions
from swirltools.ledger.items import items
from swirltools.papers import STUDIES

_FINDINGS = re.compile(r"(<!-- findings[^>]*-->\n).*?(<!-- end of findings -->)", re.DOTALL)
#: Each verdict as it is said of one conclusion, and of several.
_SAID = {
    "holds": ("holds", "hold"),
    "holds in part": ("holds in part", "hold in part"),
    "consistent": ("is consistent but unconfirmed", "are consistent but unconfirmed"),
    "does not hold": ("does not hold", "do not hold"),
    "cannot be tested": ("cannot be tested", "cannot be tested"),
}


class Headline(NamedTuple):
    """What a paper is about, and its headline figure, whose caption says what we found."""

    about: str
    figure: str


HEADLINES = {
    "cut_size": Headline(
        "Mumcu and Avcı compare ten formulas for a gas cyclone's cut size with measurements.",
        "figure-5",
    ),
    "optimization": Headline(
        "A Turkish thesis reshapes two cyclones to save fan power without losing more dust.",
        "outlet-curves",
    ),
    "hydrocyclone": Headline(
        "A Persian summary of Rietema (1961) sizes hydrocyclones by his number Cy50. Its best "
        "shape has an inlet b and an overflow e of 0.28 and 0.34 times the diameter D.",
        "figure-3-4",
    ),
    "electrocyclone": Headline(
        "Darabi and Momenimovahed (2022) add an electric field to a cyclone, so that only a band "
        "of sizes gets through.",
        "figure-6",
    ),
    "spray_dryer": Headline(
        "Özdemir and Nasün Saygılı (2009) compute the air's temperature and humidity inside a "
        "pilot spray dryer.",
        "figure-9",
    ),
}

_OPENING = """\
# Cyclones and spray dryers, recomputed

A **cyclone** spins a stream of gas so that its dust is thrown to the wall, and a **hydrocyclone**
does the same with a liquid. Either is judged by the pressure that it costs and by its *cut size*,
the particle size of which it catches half. A **spray dryer** turns a liquid into powder by spraying
it into hot air.

swirlbook recomputes five papers on these machines, and tells you which of their results hold. Its
Python library and commands also predict what your own equipment does, and design new units.

<div class="ways">
<a href="docs/own-experiment.html"><b>For a researcher</b>Turn your own measurements into a cut
size, a calibrated model and a figure for your paper.</a>
<a href="papers/verdicts.html"><b>For a reviewer</b>See the verdict on each conclusion, and follow
it to its numbers, its data and its code.</a>
<a href="docs/reading-order.html"><b>For a student</b>Follow twelve lessons, from the forces on one
particle to a whole dryer.</a>
</div>

To size equipment, go straight to [gas cyclones](docs/rate-and-design.md),
[hydrocyclones](docs/hydrocyclone.md) or [spray dryers](docs/spray-dryer.md).

## What we found

{tally} The papers reached us as bare text with some damaged equations, so each figure is our own,
and says where its numbers come from.
"""


def tally(manifests: Manifests, study: str = "") -> str:
    """A sentence on how the conclusions of one paper fare, or those of all."""
    counts = Counter(one.verdict for one in conclusions(manifests) if study in ("", one.study))
    parts = [f"{n} {said[n > 1]}" for verdict, said in _SAID.items() if (n := counts[verdict])]
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
    whose = "its" if study else "the five papers'"
    return f"Of {whose} {counts.total()} conclusions, {listed}."


def front_page(manifests: Manifests, contents: dict[str, list[str]]) -> str:
    """What the project is and what it found, and the sidebar's `contents` by caption."""
    lines = ["---", "hide-toc: true", "---", _OPENING.format(tally=tally(manifests))]
    for study, (about, figure) in HEADLINES.items():
        found = output_of(manifests, study, figure)[1]["message"]
        lines += [f"### [{STUDIES[study].title}](papers/{study}.md)", ""]
        lines += [f"{about} <strong>{html.escape(found)}</strong>", ""]
        lines += [
            f'<figure class="headline">{picture(f"figures/{study}/{figure}.png", found)}</figure>'
        ]
        lines += ["", f"{tally(manifests, study)} [Read the chapter](papers/{study}.md).", ""]
    for caption, pages in contents.items():
        lines += ["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]
    return "\n".join(lines) + "\n"


def with_findings(readme: str, manifests: Manifests) -> str:
    """`readme` with each paper's headline figure and findings between its two marks."""
    lines = []
    for study, (about, figure) in HEADLINES.items():
        found = output_of(manifests, study, figure)[1]["message"]
        title, source = STUDIES[study].title, f"figures/{study}/{figure}.png"
        lines += ["", f"**{title}.** {about} {found}"]
        lines += [tally(manifests, study), ""]
        lines += [f'<img src="{source}" height="260" alt="{html.escape(title)}">']
    made = Counter(item["made"] for item in items(manifests))
    lines += [
        "",
        f"Of the papers' [{made.total()} tables and figures](figures/items.csv), "
        f"{made['recomputed']} are recomputed, {made['simulated']} simulated, "
        f"{made['substitute']} rest on substitutes for lost data or equations, {made['drawn']} are "
        f"drawn and {made['transcribed']} transcribed. That is what *regenerates* means here.",
    ]
    text, count = _FINDINGS.subn(
        lambda marks: "\n".join([marks[1] + "\n".join(lines), "", marks[2]]), readme
    )
    if count != 1:
        raise InputError("the README needs one <!-- findings --> and one <!-- end of findings -->")
    return text
