"""The set-up's decisions, with venv and pip stood in for."""

import json
import shutil
import subprocess

import pytest

import bootstrap
import environment
import linux_libraries


class Machine:
    def __init__(self):
        self.done, self.failing = [], ""

    def run(self, command, quiet=False):
        words = [str(word) for word in command]
        if "-c" in words:
            return environment.program("python").exists()
        if "venv" in words:
            shutil.rmtree(environment.VENV, ignore_errors=True)
            environment.program("python").parent.mkdir(parents=True)
            environment.program("python").touch()
            step = "venv"
        elif "--editable" in words:
            environment.program("cpue-workbench").touch()
            step = "project"
        else:
            step = command[-1].stem
        self.done.append(step + " afresh" * ("--force-reinstall" in words))
        return step != self.failing

    def prepare(self, *groups):
        self.done = []
        environment.prepare(groups)
        return self.done


@pytest.fixture
def machine(tmp_path, monkeypatch):
    made = Machine()
    monkeypatch.setattr(environment, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(environment, "PINS", shutil.copytree(environment.PINS, tmp_path / "locks"))
    monkeypatch.setattr(environment, "_succeeds", made.run)
    monkeypatch.setattr(linux_libraries, "install", lambda commands: None)
    assert made.prepare("app") == ["venv", "app", "project"]
    return made


def test_only_what_is_new_or_changed_is_installed(machine):
    assert machine.prepare("app") == []
    assert machine.prepare("app", "test") == ["test"]
    (environment.PINS / "app.txt").write_bytes(b"numpy==9")
    assert machine.prepare("app", "test") == ["app"]


def test_a_failed_step_is_done_afresh_and_spares_the_others(machine):
    machine.failing = "test"
    with pytest.raises(environment.SetupError, match="again"):
        machine.prepare("app", "test")
    machine.failing = ""
    assert machine.prepare("app") == []
    assert machine.prepare("app", "test") == ["test afresh"]


@pytest.mark.parametrize("damage", ["no python", "cut record", "moved"])
def test_a_broken_environment_is_made_again(machine, damage):
    record = environment.VENV / "installed.json"
    if damage == "no python":
        environment.program("python").unlink()
    elif damage == "cut record":
        record.write_bytes(record.read_bytes()[:20])
    else:
        record.write_text(json.dumps(json.loads(record.read_bytes()) | {"folder": "elsewhere"}), encoding="utf-8")
    assert machine.prepare("app") == ["venv", "app", "project"]


def test_a_lost_command_is_put_back(machine):
    environment.program("cpue-workbench").unlink()
    assert machine.prepare("app") == ["project"]


@pytest.mark.parametrize(
    ("arguments", "passed", "folder", "qt"),
    [
        ([], [], None, True),
        (["my trips.csv"], ["my trips.csv"], None, True),
        (["run", "a.toml"], ["run", "a.toml"], None, False),
        (["test"], ["pytest", *bootstrap.ON_EVERY_CORE], environment.ROOT, True),
        (["test", "-k", "a or b"], ["pytest", "-k", "a or b"], environment.ROOT, True),
    ],
)
def test_arguments_and_the_exit_status_pass_through(machine, monkeypatch, arguments, passed, folder, qt):
    calls, provided = [], []
    monkeypatch.setattr(linux_libraries, "provide", lambda: provided.append(True))
    monkeypatch.setattr(subprocess, "call", lambda command, cwd=None: calls.append((command[2:], cwd)) or 3)
    assert bootstrap.main(arguments) == 3
    assert (calls, bool(provided)) == ([(passed, folder)], qt)


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -qq -y --no-install-recommends libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)'"),
    ],
)
def test_without_root_the_command_is_printed_and_not_run(monkeypatch, capsys, manager, command):
    monkeypatch.setattr(shutil, "which", lambda name: name == manager)
    monkeypatch.setattr(linux_libraries, "_as_root", lambda: None)
    monkeypatch.setattr(subprocess, "call", pytest.fail)
    linux_libraries.install(linux_libraries.commands_for(["libxcb-cursor.so.0"]))
    assert command in capsys.readouterr().err
