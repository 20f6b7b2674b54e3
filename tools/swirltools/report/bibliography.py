"""The manual's bibliography page, written from ``data/references.bib``."""

from collections import defaultdict
from pathlib import Path

from pybtex.database import Entry, parse_file
from pylatexenc.latex2text import LatexNodes2Text

from swirltools.ledger.collect import markdown_table

_HEAD = """\
# Bibliography

<!-- Written from data/references.bib by `python -m swirltools.runner bibliography`. -->

Docstrings and pages cite a work by the short form in the first column. The last column says
whether we opened the work itself. Where we did not, it names what we relied on.
`data/references.bib` holds the same works as BibTeX, with the titles and authors that we know.
"""


def bibliography_page(references: Path) -> str:
    """Markdown with a table of works for each section that the entries' ``keywords`` name."""
    sections = defaultdict(list)
    for entry in parse_file(references).entries.values():
        fields = entry.fields
        sections[fields["keywords"]].append([fields["cited"], _work(entry), fields["opened"]])
    tables = (
        "\n".join([f"## {title}", "", *markdown_table(["Cited as", "Work", "Opened"], rows), ""])
        for title, rows in sections.items()
    )
    return "\n".join([_HEAD, *tables])


def _work(entry: Entry) -> str:
    """Where to find a work, and what it is. An article's title is left to the BibTeX file."""
    plain = LatexNodes2Text().latex_to_text
    text = defaultdict(str, {name: plain(value) for name, value in entry.fields.items()})
    if text["journal"]:
        issue = f"({text['number']})" if text["number"] else ""
        parts = [f"*{text['journal']}* {text['volume']}{issue}", text["pages"]]
    else:
        parts = [text["title"] and f"*{text['title']}*", text["publisher"], text["address"]]
    parts.append(text["doi"] and f"doi:{entry.fields['doi']}")
    return ". ".join(filter(None, [", ".join(filter(None, parts)), text["note"]]))
