"""The manual's examples run as written. benchmarks/manual.py runs the slow ones too."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
import typer.main
from manual_blocks import FENCE, PAGES, ROOT, SHELLS, blocks, run_blocks

from boilerlab.workflows.cli import app


def printed_by(chosen, folder, **variables):
    done = run_blocks(chosen, folder, Path(sys.executable), variables, capture_output=True, timeout=900)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


def quick(page):
    return [block for block in blocks(page) if block.runnable and block.mark != "slow"]


def page_name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.openfoam
@pytest.mark.parametrize("page", [page for page in PAGES if quick(page)], ids=page_name)
def test_examples_run(page, tmp_path):
    printed_by(quick(page), tmp_path)


def test_a_failing_example_fails(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- slow -->\n```sh\nexit 3\n```\n\n```python\nx = 1\n```\n```python\nprint(x + 1)\n```\n")
    assert printed_by(quick(page), tmp_path) == "2\n"
    page.write_text("Text.\n\n```sh\nfalse\ntrue\n```\n")
    with pytest.raises(AssertionError, match=r"page\.md:3 ended with exit code 1"):
        printed_by(quick(page), tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_slow_examples_are_well_formed(page):
    commands = typer.main.get_command(app).commands
    for block in blocks(page):
        if block.mark == "slow" and block.language == "python":
            compile(block.text, block.place, "exec")
        elif block.mark == "slow" and block.language in SHELLS:
            for line in re.findall(
                r"^boilerlab ((?:'[^'\n]*'|[^|>&\n])*)", block.text.replace("\\\n", " "), re.MULTILINE
            ):
                name, *arguments = shlex.split(line, comments=True)
                commands[name].make_context(name, arguments)  # raises for an unknown or a missing option


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", FENCE.sub("", page.read_text(encoding="utf-8"))):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], target


def test_the_manuals_own_part_installs_by_its_entry_point(tmp_path, install_wheel):
    page, source, work = ROOT / "docs/adding-a-part.md", tmp_path / "source", tmp_path / "work"
    source.mkdir()
    work.mkdir()
    printed_by([block for block in blocks(page) if block.mark.startswith("file")], source)
    (commands,) = [block for block in blocks(page) if block.mark == "slow" and "boilerlab hand" in block.text]
    printed = printed_by([commands], work, PYTHONPATH=str(install_wheel(source)))
    assert "slot, by hand" in printed


def test_the_reference_is_that_of_todays_declarations():
    """`python docs/reference/generate.py` writes it again."""
    pages = runpy.run_path(str(ROOT / "docs/reference/generate.py"))["pages"]()
    assert len(pages) == 3
    for path, text in pages.items():
        assert path.read_text(encoding="utf-8") == text, path.name
