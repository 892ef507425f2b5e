"""A search is seeded, runs anywhere, and can be stopped."""

import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import symdesign
from symdesign import budget
from symdesign.synthesis.eigenstructure.search import schedule

PROBLEM = "tank_nonminimum_phase"


@pytest.fixture(scope="module")
def alone():
    return symdesign.design(PROBLEM, workers=1, time_limit=600).to_json()


def test_local_processes_give_the_same_record(alone, monkeypatch):
    monkeypatch.setattr(schedule, "_QUICK_GENERATIONS", 0)
    assert symdesign.design(PROBLEM, workers=2, time_limit=600).to_json() == alone


def test_any_executor_does_the_work_and_gives_the_same_record(alone):
    class Counting(ThreadPoolExecutor):
        jobs = 0

        def submit(self, job):
            self.jobs += 1
            return super().submit(job)

    with Counting(3) as executor:
        assert symdesign.design(PROBLEM, executor=executor, time_limit=600).to_json() == alone
    assert executor.jobs > 1


def test_a_dask_cluster_gives_the_same_record_and_sweep(alone):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        options = {"executor": client.get_executor(), "time_limit": 600}
        assert symdesign.design(PROBLEM, **options).to_json() == alone
        there = symdesign.sweep("turbofan", points=2, **options)
    assert there.to_json() == symdesign.sweep("turbofan", points=2, workers=1).to_json()


def test_ctrl_c_returns_the_best_design_so_far(caplog):
    def progress(message):
        if "round 2" in message:
            raise KeyboardInterrupt

    found = symdesign.design(PROBLEM, workers=1, progress=progress)
    assert found.cut_short
    assert "cut short" in caplog.text
    assert symdesign.verify(found).valid


def test_ctrl_c_before_any_design_is_passed_on():
    def progress(message):
        if "round 1" in message:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        symdesign.design(PROBLEM, workers=1, progress=progress)


def test_the_time_limit_returns_the_best_design_so_far(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(budget, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))

    def progress(message):
        clock[0] += 1000 * ("round 2" in message)

    found = symdesign.design(PROBLEM, workers=1, time_limit=600, progress=progress)
    assert found.cut_short
    assert symdesign.verify(found).valid


def test_a_sweep_shows_that_speed_costs_gain():
    plant = {"A": [[0, 1], [0, 0]], "B": [0, 1], "C": [1, 0]}
    found = symdesign.sweep(plant, slow=[-1, -4, -16], workers=1)
    assert [point.band[1] for point in found.points] == [-1, -4, -16]
    gains = [point.design.largest_gain for point in found.points]
    assert all(2 * a < b for a, b in itertools.pairwise(gains))
    assert list(found.plot().axes[0].lines[0].get_ydata()) == gains
    assert all(symdesign.verify(point.design).valid for point in found.points)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"workers": 0}, "at least 1"),
        ({"seed": -1}, "seed"),
        ({"time_limit": 0}, "time limit"),
        ({"slow": [1]}, "slow edge 1 must lie"),
        ({"points": 1}, "2 to 1000"),
        ({"eigenvalues": {"y1": [-1], "y2": [-2]}}, "leave them out"),
    ],
)
def test_bad_search_options_are_named(options, cause):
    with pytest.raises(symdesign.InputError, match=cause):
        symdesign.sweep("turbofan", **options)


POOL = """
import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import active_children, util
from symdesign.synthesis.workers import Workers

def job():
    util.Finalize(None, lambda: print(len(active_children()), flush=True), exitpriority=0)
    return list(Workers(2).map([os.getpid] * 2))

if __name__ == "__main__":
    with ProcessPoolExecutor(1) as pool:
        pool.submit(job).result()
"""


def test_no_worker_keeps_a_users_own_pool_from_closing(tmp_path):
    (tmp_path / "pool.py").write_text(POOL)
    run = subprocess.run([sys.executable, tmp_path / "pool.py"], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "0\n")
