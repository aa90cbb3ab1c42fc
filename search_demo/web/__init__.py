"""A search page, a lattice explorer and a JSON API for one index. See docs/web.md."""

from morph_analyzer.extras import require_extra

require_extra("flask", "web", "the web page")

from search_demo.web.app import create_app  # noqa: E402

__all__ = ["create_app"]
