"""The models and data that come with the package."""

from pathlib import Path

# A wheel carries the two folders inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent


def shipped_models() -> dict[str, Path]:
    """Each shipped model's folder, by name."""
    return {file.parent.name: file.parent for file in sorted(_ROOT.glob("models/*/model.mod"))}


def shipped_data() -> dict[str, Path]:
    """Each shipped data file, by its name without the extension."""
    return {file.stem: file for file in sorted(_ROOT.glob("data/*.csv"))}
