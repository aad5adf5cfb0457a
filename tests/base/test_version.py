"""Every later commit is a newer version, however the source was got."""

import os
import runpy
import shutil
import subprocess

import pytest
from packaging.version import Version

import robeda_nb as rb
from robeda_nb.cli import main

FILE = "robeda_nb/base/version.py"


def git(folder, *words, when="2027-01-05T09:00:00Z"):
    author = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    environment = {**os.environ, "GIT_COMMITTER_DATE": when}
    subprocess.run(["git", *author, *words], cwd=folder, env=environment, check=True)


def version_of(folder):
    return Version(runpy.run_path(str(folder / FILE))["of_source"]())


def test_commits_clones_archives_and_bare_copies(tmp_path, pytestconfig):
    source = tmp_path / "source"
    (source / FILE).parent.mkdir(parents=True)
    shutil.copy(pytestconfig.rootpath / ".gitattributes", source)
    shutil.copy(pytestconfig.rootpath / FILE, source / FILE)
    if "$Format" not in (source / FILE).read_text():
        pytest.skip("This copy is itself from an archive.")
    versions = [Version("0.1.0"), version_of(source)]
    git(source, "init", "-q")
    git(source, "add", ".")
    for when in ("2027-01-05T09:00:00Z", "2027-01-05T02:00:01-08:00", "2027-01-06T00:00:00Z"):
        git(source, "commit", "-q", "--allow-empty", "-m", "A change", when=when)
        versions.append(version_of(source))
    assert versions == sorted(set(versions))
    assert versions[-2].public == "0.2.20270105.100001"

    git(tmp_path, "clone", "-q", "--depth=1", source.as_uri(), "shallow")
    git(source, "archive", "-o", tmp_path / "archive.zip", "HEAD")
    shutil.unpack_archive(tmp_path / "archive.zip", tmp_path / "archive")
    assert version_of(tmp_path / "shallow") == version_of(tmp_path / "archive") == versions[-1]


def test_the_command_prints_it(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert Version(capsys.readouterr().out) == Version(rb.__version__) > Version("0.1.0")
