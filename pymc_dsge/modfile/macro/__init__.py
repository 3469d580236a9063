"""The macro language of Dynare 5."""
