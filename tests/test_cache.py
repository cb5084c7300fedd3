"""The cache of compiled code: what hits, what misses, and that trouble only costs a compilation."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ogc.api import compiler
from ogc.runtime import cache

import ogc

PROGRAM = "export func answer() -> n : int\n n = 42;\n end"
RELAX = Path(__file__).parent / "filecheck" / "inputs" / "relax.gt"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("OGC_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def builds(monkeypatch):
    """Grows by one with each compilation."""
    calls, build = [], compiler.build
    monkeypatch.setattr(compiler, "build", lambda *given: calls.append(given) or build(*given))
    return calls


def answer():
    return ogc.compile(PROGRAM).answer()


def packages_imported_by(code):
    script = f"import sys, ogc\n{code}\nprint(*sys.modules)"
    ended = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return {name.partition(".")[0] for name in ended.stdout.split()}


def test_importing_ogc_leaves_out_the_slow_packages():
    assert not packages_imported_by("") & {"xdsl", "scipy", "pyarrow"}


def test_a_second_process_does_not_import_xdsl():
    code = "assert list(ogc.sssp(ogc.Graph.from_edges([0], [1], [5]), 0).distances) == [0, 5]"
    assert "xdsl" in packages_imported_by(code)
    assert "xdsl" not in packages_imported_by(code)


def test_numbers_share_an_entry_and_strategies_do_not(folder):
    def entries_after(**settings):
        ogc.compile(RELAX, schedule=ogc.Schedule(**settings))
        return len(list(folder.iterdir()))

    assert entries_after(priority_update="lazy", delta=4, num_buckets=64) == 1
    assert entries_after(priority_update="lazy", delta=4096, num_buckets=8) == 1
    assert entries_after(priority_update="eager_no_fusion", delta=4, num_buckets=64) == 2


def test_an_edited_program_is_compiled_again():
    assert answer() == 42
    assert ogc.compile(PROGRAM.replace("42", "43")).answer() == 43


def flip_last_bit(path):
    data = path.read_bytes()
    path.write_bytes(data[:-1] + bytes([data[-1] ^ 1]))


def replace_with_another_entry(path):
    cache.write("other", cache.Entry({}, b""))
    path.with_stem("other").replace(path)


def replace_with_link(path):
    path.symlink_to(path.rename(path.with_name("moved")))


def replace_with_pipe(path):
    path.unlink()
    os.mkfifo(path, 0o600)


@pytest.mark.parametrize(
    "damage",
    [
        flip_last_bit,
        replace_with_another_entry,
        replace_with_link,
        replace_with_pipe,
        pytest.param(lambda path: os.truncate(path, 0), id="empty"),
        pytest.param(lambda path: os.truncate(path, path.stat().st_size // 2), id="truncated"),
        pytest.param(lambda path: path.chmod(0o620), id="group_writable"),
        pytest.param(lambda path: path.chmod(0o602), id="world_writable"),
    ],
)
def test_a_doubtful_entry_costs_one_compilation(folder, builds, damage):
    assert (answer(), answer(), len(builds)) == (42, 42, 1)
    damage(*folder.iterdir())
    assert (answer(), answer(), len(builds)) == (42, 42, 2)


def test_another_users_entry_is_not_loaded(builds, monkeypatch):
    answer()
    someone_else = os.geteuid() + 1
    monkeypatch.setattr(os, "geteuid", lambda: someone_else)
    assert (answer(), len(builds)) == (42, 2)


def test_a_folder_that_cannot_be_made_costs_a_compilation(folder, builds):
    folder.touch()
    assert (answer(), answer(), len(builds)) == (42, 42, 2)


def test_a_failed_write_leaves_nothing_behind(folder, builds):
    answer()
    (entry,) = folder.iterdir()
    entry.unlink()
    entry.mkdir()  # unlike a lack of permission, this stops root too
    assert (answer(), len(builds)) == (42, 2)
    assert list(folder.iterdir()) == [entry]


def test_eviction_takes_the_entry_unused_for_longest(folder, monkeypatch):
    entry = cache.Entry({}, bytes(1000))
    monkeypatch.setattr(cache, "MAX_BYTES", 3500)
    for age, key in enumerate("abc"):
        cache.write(key, entry)
        os.utime(next(folder.glob(f"{key}.*")), (age, age))
    (folder / "notes.txt").write_bytes(bytes(5000))
    (folder / "dangling.ogc-code").symlink_to("absent")
    assert cache.read("a") == entry
    cache.write("d", entry)
    assert [key for key in "abcd" if cache.read(key)] == ["a", "c", "d"]
    assert (folder / "notes.txt").exists()


def test_the_key_follows_the_compilers_code(tmp_path, monkeypatch):
    root, copy = Path(cache.__file__).parent.parent, tmp_path / "copy"
    packages = ("api", "dialects", "frontend", "lowering", "runtime")
    for package in packages:
        shutil.copytree(root / package, copy / package)
    monkeypatch.setattr(cache, "__file__", str(copy / "runtime" / "cache.py"))
    digest = cache._toolchain.__wrapped__
    seen = {digest()}
    (copy / "api" / ".#lock.py").symlink_to("absent")
    assert digest() in seen
    for package in (*packages, "lowering/emit"):
        with open(copy / package / "__init__.py", "a") as file:
            file.write("# edited\n")
        assert digest() not in seen, package
        seen.add(digest())
