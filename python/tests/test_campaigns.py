import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import evenload
import pytest

CHECKOUT = Path(__file__).parents[2]
NAME = "-it's \\ 50% pg_sleep"
# Its sum of squares needs over 100 bits, and its makespan has no float.
HUGE = [2**55 + 1, 2**55 - 8, 5]


@pytest.fixture
def instances(tmp_path):
    lines = [
        {"name": "huge", "machines": 2, "processing_times": HUGE, "kind": "a\u2028b"},
        {"name": "small", "machines": 2, "processing_times": [3, 3, 2, 2, 2]},
    ]
    (tmp_path / "two.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return tmp_path / "two.jsonl"


@pytest.fixture
def data_dir(tmp_path_factory):
    # Run as root, Postgres is another user, who must be able to reach the folder.
    folder = tmp_path_factory.mktemp("data")
    for above in [folder, folder.parent, folder.parent.parent]:
        above.chmod(0o755)
    return folder / "evenload"


@contextmanager
def running(*words):
    with subprocess.Popen(["evenload", *map(str, words)], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def assert_exact(campaign):
    results = campaign.view("results").set_index(["instance", "method"])
    assert results.loc[("huge", "bnb"), "sum_squares"] == (2**55 + 1) ** 2 + (2**55 - 3) ** 2
    assert results["bound_makespan"].dtype == "Int64" and results["bound_makespan"].isna().sum() == 2
    assert results.loc[("huge", "bnb-makespan"), "bound_makespan"] == 2**55 + 1
    assert results["certified"].all() and results["seconds"].dtype == float


def test_a_campaign_runs_here_and_every_view_is_a_frame(data_dir, instances):
    database = evenload.Database(data_dir=data_dir)
    campaign = database.run(NAME, instances=instances, methods=["bnb", "bnb-makespan"], time_limit=600)
    assert list(campaign.follow(every=0.1))[-1] == evenload.Progress("finished", 4, 0, 0, 4, 0, 4, 4)
    assert_exact(database.campaign(NAME))
    assert list(database.view("instance_tags")["value"]) == ["a\u2028b"]
    assert json.loads(campaign.report("--statistics", "--format=json"))["study"]["instances"] == 2
    for view in database.sql("SELECT viewname FROM pg_views WHERE schemaname = current_schema()")["viewname"]:
        assert len(database.view(view).columns) > 2
    with pytest.raises(ValueError, match="two columns named 'a'"):
        database.sql("SELECT 1 AS a, 2 AS a")
    with pytest.raises(ValueError, match="not the name of a view"):
        database.view("results; --")
    with pytest.raises(evenload.CommandError, match="no campaign") as refusal:
        database.campaign("other")
    assert refusal.value.code == 2


def test_a_campaign_runs_through_a_coordinator(data_dir, instances):
    join = data_dir / "worker.join"
    with running("coordinator", "--listen", "127.0.0.1:0", "--data-dir", data_dir) as coordinator:
        url = coordinator.stdout.readline().split()[-1]
        database = evenload.Database(coordinator=url, token_file=data_dir / "admin.token")
        campaign = database.create(NAME, instances=instances, methods="bnb,bnb-makespan", time_limit="10m")
        with pytest.raises(TimeoutError):
            campaign.wait(timeout=0.2)
        with pytest.raises(ValueError, match="use `create`"):
            database.run("other")
        while not join.exists() and coordinator.poll() is None:
            time.sleep(0.1)
        with running("worker", "--join", join):
            assert campaign.wait().state == "finished"
        assert_exact(campaign)


def test_without_the_command_it_says_so():
    with pytest.raises(FileNotFoundError, match="campaigns need the command /nowhere"):
        evenload.Database(program="/nowhere")


def test_code_that_is_generated_from_the_api_can_be_imported_beside_the_package(tmp_path):
    protos = ["evenload/v1/campaign_service.proto", "evenload/v1/instance.proto"]
    generate = [sys.executable, "-m", "grpc_tools.protoc", "-Iproto", f"--python_out={tmp_path}", *protos]
    subprocess.run(generate, cwd=CHECKOUT, check=True)
    path = os.pathsep.join([str(tmp_path), str(Path(evenload.__file__).parents[1])])
    both = "import evenload, evenload.v1.campaign_service_pb2 as api; evenload.solve; api.Campaign"
    subprocess.run([sys.executable, "-c", both], env=os.environ | {"PYTHONPATH": path}, check=True)
