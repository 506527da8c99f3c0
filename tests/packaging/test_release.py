"""The pins, and what goes with a bundle."""

import hashlib
import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import bundle
import third_party
from environment import PINS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def pins(group):
    lines = (PINS / f"{group}.txt").read_text(encoding="utf-8").splitlines()
    found = [Requirement(line) for line in lines if not line.startswith("#")]
    assert all(pin.url is None and [each.operator for each in pin.specifier] == ["=="] for pin in found)
    return {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in found}


@pytest.mark.parametrize("group", PROJECT["dependency-groups"])
def test_the_pins_meet_pyproject_and_agree_with_each_other(group):
    pinned = pins(group)
    wanted = PROJECT["dependency-groups"][group] + PROJECT["project"]["dependencies"] * (group == "app")
    for each in map(Requirement, wanted):
        assert pinned[canonicalize_name(each.name)] in each.specifier
    for other in PROJECT["dependency-groups"]:
        assert all(pinned.get(name, version) == version for name, version in pins(other).items())


def test_every_dependency_has_its_licence(tmp_path):
    folder = tmp_path / "licences"
    third_party.write_licences(folder, [Requirement(text).name for text in PROJECT["project"]["dependencies"]], [])
    listing = (folder / "README.txt").read_text(encoding="utf-8")
    assert "see Qt.txt" in listing and "pyshp" in listing and "narwhals" in listing and "pytest" not in listing
    assert "Natural Earth" in listing
    notices = (folder / "Fonts-and-data.txt").read_text(encoding="utf-8")
    for name in re.findall(r"(?:see|is in|licence in) ([\w/.-]+\w)", notices):
        assert name == "the" or (folder / name).is_file(), name
    assert "Tuffe" in (folder / "python-calamine" / "compiled-in.txt").read_text(encoding="utf-8")
    assert b"LESSER GENERAL PUBLIC" in (folder / "LGPL-3.0.txt").read_bytes()
    assert any((folder / "numpy").iterdir())


def test_checksums_are_in_the_form_of_sha256sum(tmp_path):
    file = tmp_path / "inner" / "año 1.txt"
    file.parent.mkdir()
    file.write_bytes(b"fish")
    bundle.write_checksums(tmp_path, [file])
    expected = f"{hashlib.sha256(b'fish').hexdigest()}  inner/año 1.txt\n"
    assert (tmp_path / "SHA256SUMS.txt").read_bytes() == expected.encode()
