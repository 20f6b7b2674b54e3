import swirlbook
from swirltools.book.pages import api_pages


def test_the_reference_opens_on_every_entry_point():
    title, page = next(iter(api_pages().items()))
    assert title == "entry-points"
    for package in ("cyclone", "hydrocyclone", "electrocyclone", "dryer", "particles"):
        section = page.partition(f"from swirlbook.{package} import")[2].partition("##")[0]
        assert [n for n in getattr(swirlbook, package).__all__ if f"`{n}" not in section] == []
    assert "`design <swirlbook.cyclone.design.design>`" in page
