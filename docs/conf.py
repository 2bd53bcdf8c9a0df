"""Sphinx settings for ``make docs``."""

project = "rank1hull"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = project
html_show_copyright = False
