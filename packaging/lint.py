"""Style, types, layers and the workflow. Every check runs, so that one pass shows all there is to mend."""

import subprocess
import sys

from environment import ROOT, program

CHECKS = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]]
if sys.platform == "linux":
    CHECKS.append(["actionlint", ".github/workflows/build.yml"])


def main() -> int:
    failed = []
    for name, *arguments in CHECKS:
        shown = " ".join([name, *arguments])
        print(f"> {shown}", flush=True)
        if subprocess.call([program(name), *arguments], cwd=ROOT):
            failed.append(shown)
    print(f"Failed: {'; '.join(failed)}" if failed else "No check found anything to mend.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
