"""The manual's links, and the source's references to the manual, lead somewhere."""

import re

from harness import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_link_has_its_target():
    links = [(page, link) for page in PAGES
             for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text())]
    assert links
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"| [{page.name}]" not in readme] == []


def test_the_source_names_only_pages_that_exist():
    named = {name.decode() for folder in ("client", "deploy", "proto", "server", "tests")
             for file in (ROOT / folder).rglob("*")
             if file.is_file() and file.parent.name != "secrets"
             for name in re.findall(rb"docs/[\w-]+\.md", file.read_bytes())}
    assert named and [name for name in named if not (ROOT / name).exists()] == []
