import os
import stat
import time
from concurrent.futures import ThreadPoolExecutor

import diskcache
import pytest

from analytics.errors import InputError
from app.jobs.store import DiskStore
from app.server.desk import RedisStore
from tests.app.server.harness import redis_server


@pytest.fixture(params=["disk", "redis"])
def store(request, tmp_path):
    if request.param == "disk":
        yield DiskStore(tmp_path)
    else:
        with redis_server(tmp_path) as url:
            yield RedisStore(url)


def test_bytes_come_back_as_they_went(store):
    values = {"empty": b"", "small": b"\x00\xff", "../large": os.urandom(200_000)}
    for key, value in values.items():
        store.put(key, value)
    assert {key: store.get(key) for key in values} == values
    assert store.get("absent") is None


def test_one_claim_wins_until_it_lapses(store):
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(lambda _: store.claim("note", 600), range(16))) == 1
    store.post("note", b"", 0.01)
    time.sleep(0.05)
    assert store.get("note") is None
    assert store.claim("note", 600)


def test_disk_store_is_bounded_and_always_keeps_the_newest(tmp_path):
    store = DiskStore(tmp_path, most_bytes=2_000_000)
    for number in range(12):
        store.put(str(number), bytes(600_000))
        assert store.get(str(number)) is not None
        assert sum(path.stat().st_size for path in tmp_path.rglob("*.val")) <= 2_000_000
    assert store.get("0") is None


def test_disk_store_outlives_its_process(tmp_path):
    DiskStore(tmp_path).put("key", b"value")
    assert DiskStore(tmp_path).get("key") == b"value"


@pytest.mark.skipif(os.name != "posix", reason="Windows keeps a user's cache folder private by itself")
def test_disk_store_is_private(tmp_path):
    tmp_path.chmod(0o777)
    DiskStore(tmp_path)
    assert stat.S_IMODE(tmp_path.stat().st_mode) == 0o700


def test_an_unusable_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"cache folder .*file.* cannot be used"):
        DiskStore(tmp_path / "file" / "cache")


def test_a_pickle_in_the_folder_is_never_loaded(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    with diskcache.Cache(str(tmp_path)) as cache:
        cache.set("key", MakesAFolder())
    assert DiskStore(tmp_path).get("key") is None
    assert not (tmp_path / "unpickled").exists()
