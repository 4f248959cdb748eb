"""Settings for `make docs`."""

import weakhull

project, release, copyright = "weakhull", weakhull.__version__, "the weakhull developers"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
html_theme, html_title, html_copy_source = "furo", "weakhull", False
smartquotes = False  # they would turn the -- of flags into dashes
default_role = "code"
highlight_language = "python"
myst_heading_anchors = 3
autodoc_default_options = {"members": True}
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = False
