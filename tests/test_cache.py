"""The cache of compiled code: what hits, what misses, and that trouble only costs a compilation."""

import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import llvmlite
import pytest
from ogc.api.running import compiler
from ogc.runtime import cache, cache_folder, jit

import ogc

PROGRAM = "export func answer() -> n : int\n n = 42;\n end"
RELAX = Path(__file__).parent / "filecheck" / "inputs" / "relax.gt"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("OGC_CACHE_DIR", str(tmp_path / "cache"))
    return cache_folder.location()


@pytest.fixture
def builds(monkeypatch):
    """Grows by one with each compilation."""
    calls, build = [], compiler.lower
    monkeypatch.setattr(compiler, "lower", lambda *a, **k: calls.append(a) or build(*a, **k))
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


needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
ANOTHER_USER = 54321


@needs_root
def test_another_users_entry_is_not_loaded(folder, builds):
    answer()
    os.chown(*folder.iterdir(), ANOTHER_USER, -1)
    assert (answer(), answer(), len(builds)) == (42, 42, 2)


@pytest.mark.parametrize(
    "expose",
    [
        replace_with_link,
        pytest.param(lambda path: path.chmod(0o770), id="group_writable"),
        pytest.param(lambda path: path.chmod(0o1707), id="world_writable"),
        pytest.param(lambda path: os.chown(path, ANOTHER_USER, -1), id="owner", marks=needs_root),
    ],
)
def test_a_folder_that_others_could_fill_is_not_used(folder, builds, expose):
    answer()
    expose(folder)
    with pytest.warns(UserWarning, match=f"not cached, since another user could change {folder}"):
        assert (answer(), len(builds)) == (42, 2)


def test_the_cache_is_private_even_on_a_volume_that_all_can_write(folder, builds):
    folder.parent.mkdir()
    folder.parent.chmod(0o777)
    mask = os.umask(0)
    try:
        assert (answer(), answer(), len(builds)) == (42, 42, 1)
    finally:
        os.umask(mask)
    modes = [stat.S_IMODE(path.stat().st_mode) for path in (folder, *folder.iterdir())]
    assert modes == [0o700, 0o600]


@pytest.mark.parametrize(
    ("variables", "root"),
    [
        ({"XDG_CACHE_HOME": "/x", "HOME": "/h"}, "/x/ogc"),
        ({"XDG_CACHE_HOME": "relative", "HOME": "/h"}, "/h/.cache/ogc"),
    ],
)
def test_the_default_place(monkeypatch, variables, root):
    monkeypatch.delenv("OGC_CACHE_DIR")
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert cache_folder.location().parent == Path(root)


def test_a_user_without_a_home_gets_no_cache_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OGC_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(os.path, "expanduser", lambda path: path)  # as it does for such a user
    assert (answer(), list(tmp_path.iterdir())) == (42, [])


@pytest.fixture
def ordinary_user(tmp_path, monkeypatch):
    """Root would pass every check of permissions."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OGC_CACHE_DIR", ".")  # the way to `tmp_path` is closed to others
    tmp_path.chmod(0o777)
    user = os.geteuid()
    os.seteuid(user or ANOTHER_USER)
    yield
    os.seteuid(user)


def test_a_read_only_cache_is_still_read(ordinary_user):
    entry, folder = cache.Entry({}, b"code"), cache_folder.location()
    cache.write("old", entry)
    for path in (*folder.iterdir(), folder):
        path.chmod(0o500)
    cache.write("new", entry)
    assert (cache.read("old"), cache.read("new")) == (entry, None)


def test_processes_that_write_one_entry_at_once_never_expose_half_of_it(folder):
    script = """if True:
        import sys
        from ogc.runtime import cache
        print(flush=True), sys.stdin.read()
        for _ in range(100):
            cache.write("key", cache.Entry({}, sys.argv[1].encode() * 100_000))
            assert cache.read("key").code in (b"a" * 100_000, b"b" * 100_000)
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-P", "-c", script, c], **pipes) for c in "ab"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.close()
        writer.stdout.close()
    assert [writer.wait() for writer in writers] == [0, 0]
    assert [path.stem for path in folder.iterdir()] == ["key"]


@pytest.mark.parametrize(
    ("owner", "name", "other"),
    [
        (jit, "host", lambda host=jit.host: (*host()[:2], host()[2] + ",+more")),
        (jit, "host", lambda host=jit.host: (host()[0], "another", host()[2])),
        (llvmlite, "__version__", "0.1"),
    ],
    ids=["features", "cpu", "llvmlite"],
)
def test_another_cpu_or_version_has_other_entries(monkeypatch, owner, name, other):
    monkeypatch.setattr(cache, "_toolchain", cache._toolchain.__wrapped__)
    ours = cache.key([PROGRAM])
    monkeypatch.setattr(owner, name, other)
    assert cache.key([PROGRAM]) != ours


def test_a_folder_that_cannot_be_made_costs_a_compilation(folder, builds):
    folder.parent.touch()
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
    digest = cache._compiler.__wrapped__
    seen = {digest()}
    (copy / "api" / ".#lock.py").symlink_to("absent")
    assert digest() in seen
    for package in (*packages, "lowering/emit"):
        with open(copy / package / "__init__.py", "a") as file:
            file.write("# edited\n")
        assert digest() not in seen, package
        seen.add(digest())
