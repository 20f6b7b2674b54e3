import json
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirltools.sweeps import SweepError, grid, sweep

POINTS = grid(x=np.arange(1.0, 6.0))


def areas(calls, stop=None):
    def area(x):
        if x == 3 and stop:
            raise stop
        calls.append(x)
        return {"area": np.float64(x / 3) ** 2, "sides": np.array([x, np.nan])}

    return area


@pytest.mark.parametrize("threads", [0, 1])
def test_an_interrupted_sweep_resumes_with_the_missing_points(tmp_path, threads):
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        options = {"folder": tmp_path, "executor": pool if threads else None}
        sweep(areas([], KeyboardInterrupt), POINTS, **options)
    calls = []
    resumed = sweep(areas(calls), POINTS, folder=tmp_path)
    assert calls[0] == 3
    whole = sweep(areas([]), POINTS, folder=tmp_path / "whole")
    pd.testing.assert_frame_equal(resumed, whole, check_exact=True)
    assert list(resumed["area"]) == [(x / 3) ** 2 for x in range(1, 6)]


def test_a_killed_process_keeps_its_finished_points(tmp_path):
    script = (
        "import os, sys; from swirltools.sweeps import grid, sweep\n"
        "sweep(lambda x: os._exit(9) if x == 2 else {'y': x}, grid(x=range(4)), folder=sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 9
    stored = [json.loads(path.read_text())["result"]["y"] for path in tmp_path.iterdir()]
    assert sorted(stored) == [0, 1]


def test_a_failed_point_spares_the_others_and_is_tried_again(tmp_path):
    with pytest.raises(SweepError, match=r'1 of 5 points failed.*"x": 3.0.*diverged'):
        sweep(areas([], ValueError("diverged")), POINTS, folder=tmp_path)
    table = sweep(areas([], ValueError("diverged")), POINTS, folder=tmp_path, keep_going=True)
    assert list(table["error"]) == ["", "", "ValueError: diverged", "", ""]
    calls = []
    assert len(sweep(areas(calls), [*POINTS, {"x": 3.0}, {"x": 9.0}], folder=tmp_path)) == 7
    assert calls == [3, 9]


def scaled(x, factor):
    return {"y": factor * x}


def test_a_folder_of_another_sweep_or_format_is_refused(tmp_path):
    twice = partial(scaled, factor=2)
    sweep(twice, POINTS[:1], folder=tmp_path)
    for other in (partial(scaled, factor=3), areas([])):
        with pytest.raises(InputError, match="another folder"):
            sweep(other, POINTS[1:], folder=tmp_path)
    (path,) = tmp_path.iterdir()
    for content, message in ('{"format_version": 2}', "format 2"), ('{"form', "damaged"):
        path.write_text(content)
        with pytest.raises(InputError, match=message):
            sweep(twice, POINTS, folder=tmp_path)


@pytest.mark.parametrize(
    ("result", "message"), [(1.0, "mapping"), ({"x": 1}, "already"), ({"y": object()}, "numbers")]
)
def test_a_result_that_cannot_be_stored_is_named(tmp_path, result, message):
    with pytest.raises(SweepError, match=message):
        sweep(lambda x: result, POINTS, folder=tmp_path)


def _check_in_other_processes(executor, folder):
    # Workers cannot import this file, so the function is one that they have.
    points = [{"s": json.dumps({"y": y})} for y in range(4)]
    assert list(sweep(json.loads, points, folder=folder, executor=executor)["y"]) == [0, 1, 2, 3]
    with pytest.raises(SweepError, match=r"1 of 5.*JSONDecodeError"):
        sweep(json.loads, [*points, {"s": "{"}], folder=folder, executor=executor)


def test_a_process_pool(tmp_path):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        _check_in_other_processes(pool, tmp_path)


def test_a_local_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra 'dask' is not installed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=1, **local) as cluster, cluster.get_client() as client:
        _check_in_other_processes(client.get_executor(), tmp_path)

        # The first error is kept, as a notebook keeps it, and with it Dask's record of the call.
        point, folder = {"filename": str(tmp_path / "late.json")}, tmp_path / "late"
        options = {"folder": folder, "executor": client.get_executor()}

        def size(filename):
            return {"size": os.path.getsize(filename)}

        with pytest.raises(SweepError, match="FileNotFoundError") as first:
            sweep(size, [point], **options)
        (tmp_path / "late.json").write_text("{}")
        assert list(sweep(size, [point], **options)["size"]) == [2], first
