"""Start, test or build CPUE Workbench with nothing installed but Python 3.11 or later.

python packaging/bootstrap.py [ARGUMENTS]   start the application, or pass it a file or a command
python packaging/bootstrap.py test [...]    run the tests on every core, or pass these arguments to pytest
python packaging/bootstrap.py lint          check style, types and layers
python packaging/bootstrap.py bundle        build the program for machines with no Python
python packaging/bootstrap.py benchmark     run the benchmarks
python packaging/bootstrap.py pins [...]    check or update the pinned versions
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (said before a newer feature fails obscurely)
    sys.exit("CPUE Workbench needs Python 3.11 or later. This is Python " + sys.version.split()[0] + ".")

import subprocess

import environment
import linux_libraries
from environment import ROOT, program

# For each command: the files of pins that it needs, and what Python is to run.
TASKS = {
    "test": (("app", "test"), ("-m", "pytest")),
    "lint": (("app", "test", "tools"), ("packaging/lint.py",)),
    "bundle": (("app", "tools"), ("packaging/bundle.py",)),
    "benchmark": (("app", "test"), ("tests/benchmarks/run.py",)),
    "pins": (("tools",), ("packaging/pins.py",)),
}
# For the whole suite. A worker that runs out of tests takes some of another's, since a few tests are long.
ON_EVERY_CORE = ("--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal")


def opens_qt(arguments: list[str]) -> bool:
    """Whether the command needs the system libraries that Qt draws with."""
    first = arguments[0] if arguments else ""
    if first == "self-test":
        return "--window" in arguments
    return first not in ("run", "lint", "pins", "--version", "--help", "-h")


def main(arguments: list[str]) -> int:
    task = TASKS.get(arguments[0]) if arguments else None
    try:
        environment.prepare(task[0] if task else ("app",))
    except environment.SetupError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    if opens_qt(arguments):
        linux_libraries.provide()
    if arguments == ["test"]:
        arguments = [*arguments, *ON_EVERY_CORE]
    if task:
        return subprocess.call([program("python"), *task[1], *arguments[1:]], cwd=ROOT)
    if arguments in (["--help"], ["-h"]):
        print(__doc__, flush=True)
    # Started from the caller's folder, where the files that the arguments name are.
    return subprocess.call([program("python"), ROOT / "main.py", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
