"""Names in any script are drawn with a font that has them, or give way to the variable's own."""

import io
import warnings

import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager

import pymc_dsge as dsge
from pymc_dsge.report import fonts
from pymc_dsge.report.labels import Label
from tests.examples import PRESENT_VALUE, model_from, present_value_data

NAMES = [
    "产出缺口",
    "需給ギャップ",
    "산출 갭",
    "Разрыв выпуска",
    "فجوة الناتج",
    "उत्पादन",
    "የምርት ክፍተት",
    "gap \U0001f4c8",
]


def drawn(figure):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", message="(?s).*(missing from|does not support)")
        for kind in "png", "pdf":
            figure.savefig(io.BytesIO(), format=kind, dpi=30)
    return figure


@pytest.mark.parametrize("name", NAMES)
def test_no_letter_is_an_empty_box(name, caplog):
    tagged = f"var y ${name}$ (long_name='{name}') x; varexo e (long_name='{name}');"
    solution = model_from(PRESENT_VALUE, ("var y x; varexo e;", tagged)).solve()
    figure = drawn(dsge.plot.irf(solution.irf(4, view="cumulated")))
    assert figure.axes[0].get_title("left") in (f"{name}, cumulated", "y, cumulated")
    drawn(dsge.plot.fevd(solution.fevd([np.inf], groups={name: "e"})))
    drawn(dsge.plot.shock_decomposition(solution.shock_decomposition(present_value_data(8)), variables="y"))
    assert "dummy symbol" not in caplog.text


def test_another_font_is_used_if_there_is_one_and_else_the_bare_name(monkeypatch):
    """Of the fonts that come with Matplotlib, STIX has circled letters, DejaVu Sans has not, and none has Chinese."""
    own = [font for font in font_manager.fontManager.ttflist if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    fonts._covering.cache_clear()
    try:
        assert fonts.families_for("Ⓐ gap")[-1].startswith("STIX")
        assert [Label("y", name).text(30) for name in ("Ⓐ gap", "产出缺口")] == ["Ⓐ gap", "y"]
    finally:
        fonts._covering.cache_clear()
