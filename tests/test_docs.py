"""The manual's links lead somewhere, and the README's example runs."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *(page for folder in ("docs", "models", "data") for page in (ROOT / folder).rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {file}#{anchor}")
    assert broken == []


def test_the_readmes_example_runs(monkeypatch):
    [code] = re.findall(r"```python\n(.*?)```", PAGES[0].read_text(), flags=re.DOTALL)
    monkeypatch.chdir(ROOT)
    exec(code.replace("pm.sample()", "pm.sample(200, tune=200, chains=1, random_seed=1)"), names := {})
    assert abs(names["idata"].posterior["habit"].mean() - names["model"].parameters["habit"]) < 0.05
