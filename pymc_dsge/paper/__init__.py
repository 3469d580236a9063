"""A page with all of a paper's tables and figures. A shipped model lists them in its page.py."""
