"""What a section of the report is made of."""

import base64
import io
from dataclasses import dataclass

import pandas as pd

from pymc_dsge.report.canvas import Figure


@dataclass(frozen=True)
class Text:
    """A paragraph. The tone is "plain", "good", "warning" or "note"."""

    words: str
    tone: str = "plain"


@dataclass(frozen=True)
class Table:
    """The frame's index is not shown. A folded table opens on a click. `decimals` does not round the CSV."""

    caption: str
    frame: pd.DataFrame
    folded: bool = False
    decimals: int | None = None


class Chart:
    """A figure, drawn at once so that a failure belongs to its section. `subject` joins the name of its CSV file."""

    def __init__(self, caption: str, figure: Figure, folded: bool = False, subject: str = "") -> None:
        picture = io.BytesIO()
        figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
        self.caption, self.folded, self.subject, self.data = caption, folded, subject, figure.data
        self.figure = figure
        self.source = "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()


Item = Text | Table | Chart
