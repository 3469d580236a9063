"""The functions that need no workspace: values in, values out."""
