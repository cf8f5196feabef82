"""The docs' examples run, their tables are current, and they list the whole interface."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
import typer

import unimarc2rdf
from converting import BASE, EXAMPLE, Converted
from docs.generate import regenerated
from unimarc2rdf._cli.main import app

ROOT = EXAMPLE.parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
PAGES |= {f"{name}/README.md": ROOT / name / "README.md" for name in ("mappings", "shapes")}
# The function announces a call with a line on bash's own output, and is told the exit code.
HAND_BACK = r"""
exec 3<&0 4>&1 </dev/null >.printed
unimarc2rdf() {
    printf '%s\0' "$@" >.arguments
    cat >.input
    echo >&4
    read -r code <&3
    cat .output
    return "$code"
}
"""


def blocks(name, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", PAGES[name].read_text("utf-8"))


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


def run_script(script, folder, cli):
    """Bash runs the script, and hands each call of the command back to this process."""
    messages = ""
    with subprocess.Popen(
        ["bash", "-euo", "pipefail", "-c", HAND_BACK + script],
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as bash:
        for _ in bash.stdout:
            arguments = (folder / ".arguments").read_text("utf-8").split("\0")[:-1]
            done = cli(*arguments, input=(folder / ".input").read_bytes(), cwd=folder)
            (folder / ".output").write_text(done.stdout, "utf-8")
            sys.stderr.write(done.stderr)
            messages += done.stderr
            print(done.returncode, file=bash.stdin, flush=True)
    assert bash.returncode == 0
    return (folder / ".printed").read_text("utf-8") + messages


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "sh")])
def test_the_commands_run_and_print_what_the_page_shows(name, folder, cli):
    output = run_script("\n".join(blocks(name, "sh")), folder, cli)
    shown = re.findall(r"(?s)\n```\n\n```text\n(.*?)```", PAGES[name].read_text("utf-8"))
    assert {line for text in shown for line in text.splitlines()} <= set(output.splitlines())


def test_the_command_is_installed():
    command = shutil.which("unimarc2rdf", path=Path(sys.executable).parent)
    assert subprocess.check_output([command, "--version"], text=True).startswith("unimarc2rdf ")


def test_the_python_examples_run(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    exec("\n".join(blocks("python.md", "python")), {"__name__": "__main__"})
    output = capsys.readouterr().out
    assert "Nosferatu (film ; 1922)" in output and "Loups-garous" in output


def test_the_readmes_record_and_triples_are_real():
    result = Converted(EXAMPLE)
    prefixes = "".join(f"@prefix {name}: <{iri}> ." for name, iri in result.graph.namespaces())
    shown = rdflib.Graph().parse(data=prefixes + blocks("README.md", "turtle")[0], publicID=BASE)
    assert len(shown) > 8 and set(shown) <= set(result.graph)
    assert set(blocks("README.md", "text")[0].splitlines()) <= set(
        EXAMPLE.read_text("utf-8").splitlines()
    )


@pytest.mark.parametrize("name", PAGES)
def test_generated_tables_are_current_and_links_lead_somewhere(name):
    text = PAGES[name].read_text("utf-8")
    assert regenerated(text) == text, "run `make docs`"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = PAGES[name].parent / (target or PAGES[name].name)
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_public_api_is_what_the_docs_list():
    listed = re.findall(r"(?m)^\| `(\w+)", PAGES["python.md"].read_text("utf-8"))
    assert sorted(listed) == sorted(unimarc2rdf.__all__)
    assert all(getattr(unimarc2rdf, name).__name__ == name for name in listed)
    package = Path(unimarc2rdf.__file__).parent
    assert [path.name for path in package.glob("[!_]*")] == ["py.typed"]


def commands(group):
    for command in group.commands.values():
        yield from commands(command) if hasattr(command, "commands") else [command]


def test_help_shows_no_python_types():
    for command in commands(typer.main.get_command(app)):
        text = command.get_help(typer.Context(command, info_name=command.name))
        assert "Usage:" in text and not re.search(
            r"<[\w\[\]| ]+>|\b(TEXT|INTEGER|FLOAT)\b", text
        ), text


def test_every_option_is_documented():
    text = "".join(path.read_text("utf-8") for path in PAGES.values())
    every = commands(typer.main.get_command(app))
    options = {name for each in every for option in each.params for name in option.opts}
    assert [name for name in options if name.startswith("--") and name not in text] == []
