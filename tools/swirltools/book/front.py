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
    "consistent": ("is possible but unconfirmed", "are possible but unconfirmed"),
    "does not hold": ("does not hold", "do not hold"),
    "cannot be tested": ("cannot be tested", "cannot be tested"),
}


class Headline(NamedTuple):
    """What a paper is about, and its headline figure, whose caption says what we found."""

    about: str
    figure: str


HEADLINES = {
    "cut_size": Headline(
        "The paper compares ten formulas for a gas cyclone's cut size with measurements.",
        "figure-5",
    ),
    "optimization": Headline(
        "The thesis reshapes two cyclones to save fan power without losing more dust.",
        "outlet-curves",
    ),
    "hydrocyclone": Headline(
        "The paper sizes hydrocyclones by Rietema's number Cy50, which is smaller for a better "
        "separator.",
        "figure-3-4",
    ),
    "electrocyclone": Headline(
        "The paper adds an electric field to a cyclone, so that only a band of sizes gets through.",
        "figure-6",
    ),
    "spray_dryer": Headline(
        "The paper computes the air's temperature and humidity inside a pilot spray dryer.",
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
Python library and commands also rate and design such equipment from your own data.

<div class="ways">
<a href="docs/own-experiment.html"><b>For a researcher</b>Take your own samples to a grade curve,
a calibrated model and a figure for your paper.</a>
<a href="papers/verdicts.html"><b>For a reviewer</b>See the verdict on each conclusion, and follow
it to its numbers, its data and its code.</a>
<a href="docs/reading-order.html"><b>For a student</b>Follow twelve lessons, from the forces on one
particle to a whole dryer.</a>
</div>

To size equipment, go straight to [gas cyclones](docs/rate-and-design.md),
[hydrocyclones](docs/hydrocyclone.md) or [spray dryers](docs/spray-dryer.md).

## What we found

Our copies of the papers have no pictures and some damaged equations. Each figure is our own, and
says where its numbers come from.
"""


def tally(manifests: Manifests, study: str) -> str:
    """A sentence on how a paper's conclusions fare."""
    counts = Counter(one.verdict for one in conclusions(manifests) if one.study == study)
    parts = [f"{n} {said[n > 1]}" for verdict, said in _SAID.items() if (n := counts[verdict])]
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
    return f"Of its {counts.total()} conclusions, {listed}."


def front_page(manifests: Manifests, contents: dict[str, list[str]]) -> str:
    """What the project is and what it found, and the sidebar's `contents` by caption."""
    lines = ["---", "hide-toc: true", "---", _OPENING]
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
    made = Counter(item["made"] for item in items(manifests))
    lines = [
        "",
        f"Of the papers' [{made.total()} tables and figures](figures/items.csv), "
        f"{made['recomputed']} are recomputed, {made['simulated']} simulated, "
        f"{made['substitute']} rest on substitutes for lost data or equations, {made['drawn']} are "
        f"drawn and {made['transcribed']} transcribed. That is what *regenerates* means here.",
    ]
    for study, (_, figure) in HEADLINES.items():
        found = output_of(manifests, study, figure)[1]["message"]
        title, source = STUDIES[study].title, f"figures/{study}/{figure}.png"
        lines += ["", f"**{title}.** {found} {tally(manifests, study)}", ""]
        lines += [f'<img src="{source}" height="260" alt="{html.escape(title)}">']
    text, count = _FINDINGS.subn(
        lambda marks: "\n".join([marks[1] + "\n".join(lines), "", marks[2]]), readme
    )
    if count != 1:
        raise InputError("the README needs one <!-- findings --> and one <!-- end of findings -->")
    return text
