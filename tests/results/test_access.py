"""Writing a file gives nobody access to it, takes it from nobody, and erases nothing else."""

import os
import stat
import struct
import subprocess
import sys

import pytest
from crp._write import access, drafts
from crp._write.streams import writing_to
from support.commands import command
from support.results import FILES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's ACLs and /dev")
ACL, NOBODY = "system.posix_acl_access", 65534


def acl_for(user):
    """The owner and this user may write, and the group and others may not even read."""
    entries = [(1, 6, -1), (2, 6, user), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def set_acl(path, name=ACL):
    try:
        os.setxattr(path, name, acl_for(NOBODY))
    except OSError:
        pytest.skip("the file system has no ACLs")


def access_to(path):
    status, acls = path.stat(), [name for name in os.listxattr(path) if name == ACL]
    return status.st_uid, status.st_gid, status.st_mode, [os.getxattr(path, it) for it in acls]


def replace(path, text="new"):
    with writing_to(path) as write:
        write(text)
    assert (path.read_text(), os.listdir(path.parent)) == (text, [path.name])


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "work.csv").write_text("older")
    path.chmod(0o640)
    return path


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"])
def test_the_standard_output_is_written_to_and_not_opened_again(name, old, tmp_path):
    (tmp_path / "link").symlink_to("/dev/stdout")
    arguments = command("plan", FILES / "plain.csv", "--format", "csv", "--output", name)
    with old.open("a") as appended:
        done = subprocess.run(arguments, stdout=appended, stderr=subprocess.PIPE, cwd=tmp_path)
    assert (done.returncode, b"warning" in done.stderr) == (0, False)
    assert old.read_text().startswith("olderblock,bay,step")


def test_an_acl_is_kept(old):
    set_acl(old)
    before = access_to(old)
    replace(old)
    assert access_to(old) == before


def test_the_folders_default_acl_is_not_gained(old):
    set_acl(old.parent, "system.posix_acl_default")
    before = access_to(old)
    replace(old)
    assert access_to(old) == before


def test_the_owner_is_kept(old):
    if os.geteuid():
        pytest.skip("only root can make another's file")
    os.chown(old, NOBODY, NOBODY)
    before = access_to(old)
    replace(old)
    assert access_to(old) == before


@pytest.mark.parametrize("text", ["new", "a longer text"])
def test_a_file_whose_access_cannot_be_copied_is_written_over(old, text, monkeypatch):
    monkeypatch.setattr(drafts, "copy_access", lambda *_: False)
    before = access_to(old), old.stat().st_ino
    replace(old, text)
    assert (access_to(old), old.stat().st_ino) == before


def test_the_draft_is_private_until_it_has_the_old_files_access(old, monkeypatch):
    modes = []

    def copy_access(path, descriptor):
        modes.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
        return access.copy_access(path, descriptor)

    monkeypatch.setattr(drafts, "copy_access", copy_access)
    replace(old)
    assert (modes, stat.S_IMODE(old.stat().st_mode)) == ([0o600], 0o640)
