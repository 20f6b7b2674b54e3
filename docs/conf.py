"""Sphinx's settings for `make book`, which gathers the sources one folder above this file."""

from typing import Any

project = html_title = "swirlbook"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["extra"]

myst_enable_extensions = ["dollarmath", "amsmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
# Widgets need a kernel, and their scripts would come from the web.
nb_ipywidgets_js = {}
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
# A default shows as it is written, since a whole material would fill the page.
autodoc_preserve_defaults = True
napoleon_use_ivar = True
# The word before a colon in a short docstring is no type, and needs no link.
suppress_warnings = ["ref.python"]
default_role = "literal"
toc_object_entries = False

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_js_files = ["ledger.js", "book.js"]
html_extra_path = ["../extra"]
html_copy_source = html_show_copyright = False
mathjax_path = "tex-svg-full.js"


def _keep_bars(*arguments: Any) -> None:
    """In these docstrings |x| is a magnitude, which reStructuredText would take for markup."""
    lines = arguments[-1]
    lines[:] = [line if ">>>" in line else line.replace("|", r"\|") for line in lines]


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _keep_bars)


html_domain_indices = False
