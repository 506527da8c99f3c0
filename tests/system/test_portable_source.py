"""What works on Linux and fails on Windows, as far as it shows in the source. docs/building.md gives the reasons."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
UNIX_MODULES = {"fcntl", "grp", "pwd", "resource", "termios", "multiprocessing"}  # the last would relaunch a bundle
UNSAFE_WRITES = {"write_bytes", "write_text", "NamedTemporaryFile"}
UNPADDED_DATE = re.compile(r"%-[dmHIjy]")


def faults_in(source, may_write=False):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            yield from (f"imports {name}" for name in names if name in UNIX_MODULES)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            if UNPADDED_DATE.search(node.value) or node.value.startswith("/tmp"):
                yield f"has {node.value!r}"
        elif isinstance(node, ast.Call):
            yield from faults_of_call(node, may_write)


def faults_of_call(call, may_write):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    first = call.args[0].value if call.args and isinstance(call.args[0], ast.Constant) else None
    is_text = name in ("read_text", "write_text") or (name == "open" and first in ("r", "w", "a"))
    if is_text and "encoding" not in [keyword.arg for keyword in call.keywords] and first != "utf-8":
        yield f"line {call.lineno}: no encoding"
    if not may_write and (name in UNSAFE_WRITES or ast.unparse(call.func) in ("os.replace", "os.rename")):
        yield f"line {call.lineno}: writes without analysis.system.saving"
    if name in ("setswitchinterval", "sleep", "wait") and isinstance(first, float) and first < 0.001:
        yield f"line {call.lineno}: a wait of under 1 ms"


def test_the_source_has_none_of_these():
    files = [ROOT / "main.py", *(ROOT / "analysis").rglob("*.py"), *(ROOT / "gui").rglob("*.py")]
    found = [
        f"{file.relative_to(ROOT)} {fault}"
        for file in files
        for fault in faults_in(file.read_text(encoding="utf-8"), may_write=file.parent.name == "system")
    ]
    assert found == []


@pytest.mark.parametrize(
    "line",
    ["import fcntl", "f'{day:%-d}'", "path.read_text()", "path.open('w')", "os.replace(a, b)", "time.sleep(0.0005)"],
)
def test_the_scan_finds_each_kind(line):
    assert list(faults_in(line))
