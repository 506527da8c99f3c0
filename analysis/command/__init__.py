"""The commands that need no window."""

from analysis.command.run import run_command, run_file

__all__ = ["run_command", "run_file"]
