import importlib
import json
import pickle
import sys

import pytest
from packaging.version import Version

from tierlab.ext import cassini_lib
from tierlab.tree.inspection import Stored


@pytest.fixture
def add_version(project):
    assert cassini_lib.extend_project(project) is project

    def add(version, *modules):
        for name in ("lib_fit", "lib_package/__init__", "lib_package/inner", "lib_loose/inner", *modules):
            file = project.project_folder / "cas_lib" / version / f"{name}.py"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(f"VERSION = {version!r}\nclass Model: ...")

    yield add
    for name in [name for name in sys.modules if name.startswith("lib_")]:
        del sys.modules[name]


def seen():
    """The one version that all the modules come from."""
    (version,) = {importlib.import_module(name).VERSION for name in ("lib_fit", "lib_package.inner", "lib_loose.inner")}
    return version


def test_set_up_makes_the_first_version_once(project):
    cassini_lib.extend_project(project, cas_lib_dir="code")
    project.setup_files()
    (project.project_folder / "code/0.1.0").rename(project.project_folder / "code/1.0.0")
    project.setup_files()
    assert [path.name for path in (project.project_folder / "code").iterdir()] == ["1.0.0"]


def test_the_first_use_pins_the_newest_and_later_ones_take_its_patches(project, add_version):
    sample, path = project["WP1.1a"], list(sys.path)
    for version in ("0.9.0", "0.10.0", "notes"):
        add_version(version)
    assert sample.cas_lib_version is None
    with sample.cas_lib():
        assert seen() == "0.10.0"
    for version in ("0.10.2", "0.10.11", "0.11.0", "1.10.0"):
        add_version(version)
    with sample.cas_lib():
        assert seen() == "0.10.11"
    assert sample.cas_lib_version == Version("0.10.0")
    assert json.loads(sample.meta_file.read_text())["cas_lib_version"] == "0.10.0"
    assert "cas_lib_version" not in Stored(sample).public
    assert sys.path == path


def test_each_version_keeps_its_own_modules(project, add_version):
    add_version("0.1.0", "lib_dropped")
    add_version("0.2.0")
    sample = project["WP1.1a"]
    with sample.cas_lib("0.1.0"):
        first = importlib.import_module("lib_fit")
        importlib.import_module("lib_dropped")
        assert seen() == "0.1.0"
        with project["WP1"].cas_lib():
            assert seen() == "0.2.0"
            with pytest.raises(ModuleNotFoundError):
                importlib.import_module("lib_dropped")
        assert seen() == "0.1.0"
    with pytest.raises(ZeroDivisionError), sample.cas_lib("0.2.0"):
        assert seen() == "0.2.0"
        raise ZeroDivisionError
    assert not any("cas_lib" in folder for folder in sys.path)
    with sample.cas_lib("0.1.0"):
        assert importlib.import_module("lib_fit") is first
    assert isinstance(pickle.loads(pickle.dumps(first.Model())), first.Model)
    assert sample.cas_lib_version is None


def test_a_missing_or_mistyped_version_is_explained(project, add_version):
    sample = project["WP1.1a"]
    with pytest.raises(FileNotFoundError, match="which has: none"), sample.cas_lib():
        pass
    assert sample.cas_lib_version is None
    add_version("0.1.0")
    sample.cas_lib_version = "0.3"
    assert sample.meta["cas_lib_version"] == "0.3.0"
    with pytest.raises(FileNotFoundError, match=r"like 0\.3\.0 .* which has: 0\.1\.0"), sample.cas_lib():
        pass
    with pytest.raises(ValueError, match="'latest' is no version"):
        sample.cas_lib_version = "latest"
