"""CPUE Workbench: opens the window, runs a recipe, or suggests one."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from analysis import __version__
from analysis.system.folders import cache_folder

COMMANDS = ("run", "suggest", "self-test")


def prepare_process() -> None:
    """Settings that must be made before numpy or matplotlib loads."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"  # the cores go to replicates and candidates
    os.environ["MPLCONFIGDIR"] = str(cache_folder() / "matplotlib")  # a frozen build would get a new one each launch
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a windowed build has none
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old Windows console lacks some characters


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip().lower() for name in text.split(",") if name.strip())


def _parser(command: bool) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cpue-workbench",
        description="Standardized indices, discards and historical landings. With no command, opens the window.",
        epilog="Commands: run RECIPE --out DIR; suggest FILE... --out RECIPE; self-test. Each has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"CPUE Workbench {__version__}")
    if not command:
        parser.add_argument("file", nargs="?", type=Path, help="a project, recipe or data file to open")
        return parser
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", description="Replay a recipe, a project or an example without the window.")
    run.add_argument(
        "recipe", help="a .toml recipe, a .cpue project, or example:NAME (cobia, grouper, discards, historical, fleet)"
    )
    run.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    run.add_argument("--report", type=_names, default=(), metavar="FORMATS", help="any of docx,pdf,html,xlsx")
    run.add_argument("--inputs", type=_names, default=(), metavar="MODELS", help="any of ss3,bam,jabba,spict")
    run.add_argument("--r-script", action="store_true", help="write the modelled rows and an R script that refits them")
    suggest = commands.add_parser("suggest", description="Write the recipe that Build my index proposes for some data.")
    suggest.add_argument("files", nargs="+", type=Path, metavar="FILE", help="trips, and any catch or lookup table")
    suggest.add_argument("--out", required=True, type=Path, metavar="RECIPE", help="the .toml file to write")
    suggest.add_argument("--target", dest="catch", metavar="NAME", help="the species, or the column of its catch")
    suggest.add_argument("--year", metavar="COLUMN", help="in place of the guess")
    for role in ("effort", "vessel"):
        suggest.add_argument(f"--{role}", metavar="COLUMN", help="in place of the guess")
        suggest.add_argument(f"--no-{role}", dest=role, action="store_const", const="", help=f"use no {role}")
    suggest.add_argument(
        "--also", action="append", default=[], metavar="NAME", help="another species for the same analysis; repeatable"
    )
    test = commands.add_parser("self-test", description="Check that this installation reads, fits, draws and writes.")
    test.add_argument("--out", type=Path, metavar="FILE", help="where to write the verdict")
    test.add_argument("--window", action="store_true", help="also open the window and run an example in it")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    prepare_process()
    options = _parser(bool(arguments) and arguments[0] in COMMANDS).parse_args(arguments)
    match getattr(options, "command", None):
        case "run":
            from analysis.command import run_command

            return run_command(options.recipe, options.out, options.report, options.inputs, options.r_script)
        case "suggest":
            from analysis.command.suggest import suggest_command

            given = {role: getattr(options, role) for role in ("year", "catch", "effort", "vessel")}
            answers = {role: name for role, name in given.items() if name is not None}
            return suggest_command(options.files, options.out, answers, options.also)
        case "self-test":
            from analysis.self_test import self_test

            if not options.window:
                return self_test(options.out)
            from gui.trial import try_window

            return self_test(options.out, {"Open the window, run an example and time its stalls": try_window})
    from gui.app import open_window

    return open_window(options.file)


if __name__ == "__main__":
    sys.exit(main())
