"""The manual is true: its commands print what it shows, and its links and lists hold."""

import html
import os
import re
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from site_support import get, serving
from support import ROOT, VUZA

from vuza.catalogue import atlas, formula
from vuza.catalogue.census.formula.record import shipped_cofactors

PAGES = {
    path.name: path.read_text("utf-8") for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))
}
ADDRESS = "http://127.0.0.1:8001"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


def steps(page):
    """Each command of the `console` blocks, with the output that is shown under it."""
    text = "".join(blocks(page, "console"))
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)


def shows(shown, printed):
    """A line of "…" stands for any lines, and "…" within a line for any part of one."""
    lines = (
        r"(?:.*\n)*?" if line == "…" else ".*".join(map(re.escape, line.split("…"))) + r"\n"
        for line in shown.splitlines()
    )
    return re.fullmatch("".join(lines), printed) is not None


def test_what_is_shown_must_be_all_that_is_printed():
    assert shows("a …\n…\nd\n", "a b\nc\nc\nd\n")
    assert not any(shows("a …\n…\nd\n", other) for other in ("a\nd\n", "a b\nd\ne\n", "a b\n"))


@pytest.mark.parametrize("page", sorted(filter(steps, PAGES)))
def test_the_commands_print_what_is_shown(vuza, page):
    """They run in order in an empty folder, through a shell. The site gets a free port."""
    path = os.pathsep.join([str(Path(VUZA).parent), os.environ["PATH"]])
    shell = {"cwd": vuza.folder, "env": vuza.env | {"PATH": path, "no_proxy": "127.0.0.1"}}
    shell |= {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with ExitStack() as stack:
        address = ADDRESS
        for command, shown in steps(page):
            if command == "vuza serve":
                site = stack.enter_context(serving(vuza))
                address = str(site.base_url).rstrip("/")
                continue
            done = subprocess.run(["bash", "-c", command.replace(ADDRESS, address)], **shell)
            assert shows(shown, done.stdout), f"$ {command}\n{done.stdout}"
            assert done.returncode == (3 if "Stopped" in shown else 0), command
        visited = re.findall(rf"{ADDRESS}(/[\w/]*)[>\n]", PAGES[page])
        answers = [get(site, path).text for path in visited]
    for entry in blocks(page, "bibtex"):
        assert entry.replace(ADDRESS, address) in html.unescape("".join(answers))


def test_the_readme_and_both_tutorials_have_commands():
    assert all(map(steps, ("README.md", "tutorial-mathematics.md", "tutorial-music.md")))


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", sorted(PAGES))
def test_each_link_leads_somewhere(page):
    folder = ROOT if (ROOT / page).exists() else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        assert (target := folder / (file or page)).exists(), file
        assert not anchor or anchor in anchors(target.read_text("utf-8")), (file, anchor)


def test_the_page_on_trust_names_all_that_rests_on_one_method():
    def numbers_after(words):
        (line,) = re.findall(rf"{words} ((?:\d+(?:, | and )?)+)", PAGES["trust.md"])
        return list(map(int, re.findall(r"\d+", line)))

    entries = atlas()
    assert all(each.checks for each in entries)
    affine = [each.n for each in entries if each.checks and not each.affine_checks]
    assert numbers_after("The affine totals of") == affine
    alone = [m for m in shipped_cofactors() if not formula(m).agrees_at]
    assert numbers_after("has checked the formula for") == alone
    for figure in (f"all {len(entries)} periods", f"totals of {len(entries) - len(affine)}"):
        assert figure in PAGES["README.md"]
