"""A matrix computed on a cluster equals the one computed in one process."""

import os
import signal
from pathlib import Path

import pathdb
import pathdb.cluster
import pytest
from distributed import Client, LocalCluster

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with pathdb.open(tmp_path_factory.mktemp("cluster") / "pathways.db") as db:
        db.load(DATA / "biocyc" / "ecocyc-14.6")
        yield db


def test_the_clusters_matrix_equals_the_local_one(client, db):
    pathways = db.pathways("degradation")[:23]
    for by in ["align", "weighted"]:
        assert pathdb.cluster.matrix(client, db.path, pathways, by=by, block=5) == db.matrix(
            pathways, by=by
        )


def test_a_worker_killed_midway_changes_nothing(client, db):
    pathways = db.pathways("biosynthesis")[:48]
    workers = set(client.run(os.getpid).values())
    pending = []

    def kill_once(done, total):
        if done == 3:
            pending.append(sum(map(len, client.processing().values())))
            os.kill(min(workers), signal.SIGKILL)

    matrix = pathdb.cluster.matrix(client, db, pathways, block=3, progress=kill_once)
    assert pending[0] > 0, "the kill must come while blocks are still to do"
    assert matrix == db.matrix(pathways, by="align")
    assert min(workers) not in client.run(os.getpid).values()


def test_a_wrong_name_fails_before_any_work_is_sent(client, db):
    with pytest.raises(pathdb.NotFoundError):
        pathdb.cluster.matrix(client, db, ["GLYCOLYSIS", "no such pathway"])
