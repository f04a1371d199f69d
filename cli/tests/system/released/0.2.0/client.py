"""Uses each call and field that 0.2.0 added, as a client and as a worker. Usage: client.py ADDRESS VERSION.

The stubs that it imports must come from the `takeover.proto` beside it. VERSION is that of the kind `anneal`.
"""

import json
import struct
import sys
import time

import grpc
import takeover_pb2 as messages
from takeover_pb2_grpc import CoordinatorStub

# The path a - b - c: its counts, each node's later neighbours, and the names. A table with their costs precedes it.
PATH = b"takeover network 1\n" + struct.pack("<7I", 3, 2, 1, 1, 1, 2, 0) + b"a\nb\nc\n"
TABLE = b'takeover nodes 1\n{"rules":[],"rule":[],"cost":[1.0,2.5,4.0],"start":[],"target":[]}\n'


def status(coordinator: CoordinatorStub, sweep: int) -> messages.StatusReply:
    return coordinator.Status(messages.StatusRequest(sweep=sweep))


def submit(coordinator: CoordinatorStub) -> int:
    graph = coordinator.PutGraph(iter([messages.GraphChunk(data=TABLE + PATH, name="path.txt", nodes="costs.csv")]))
    assert (graph.name, graph.nodes) == ("path.txt", "costs.csv")
    assert b"".join(chunk.data for chunk in coordinator.GetGraph(graph)) == TABLE + PATH
    study = messages.Study(kind="anneal", parameters={"p": "1", "alpha": "1", "steps": "1e9"}, graphs=[graph])
    sweep = coordinator.Submit(messages.SubmitRequest(name="released", studies=[study], priority=-3)).id
    queued = status(coordinator, sweep).sweeps[0]
    (needs,) = queued.backlog
    assert (queued.priority, needs.kind, needs.threads) == (-3, "anneal", 1)
    assert needs.bytes > 0 and needs.core_seconds > 0
    return sweep


def work(coordinator: CoordinatorStub, sweep: int, version: int) -> None:
    """Leases the job, hands it back, leases it again and finishes it."""
    methods = {"anneal": version}
    worker = messages.Worker(id="released", name="released", cores=1, bytes=1 << 30, methods=methods, seconds_left=3600)
    coordinator.Heartbeat(messages.HeartbeatRequest(worker=worker))
    demand = messages.LeaseRequest(worker=worker, free_cores=1, free_bytes=1 << 30, wait_seconds=20)
    first = coordinator.Lease(demand).bundles[0].jobs[0]
    coordinator.Report(messages.ReportRequest(reports=[messages.Report(lease=first.lease)]))
    (bundle,) = coordinator.Lease(demand).bundles
    (job,) = bundle.jobs
    assert bundle.least_threads == 1

    held = messages.Held(lease=job.lease, done=0.5, threads=1)
    assert not coordinator.Heartbeat(messages.HeartbeatRequest(worker=worker, held=[held])).stop
    (running,) = coordinator.Running(messages.StatusRequest(sweep=sweep)).jobs
    assert (running.sweep, running.kind, running.worker) == (sweep, "anneal", "released")
    assert (running.threads, running.progress, running.attempts, running.handed_back) == (1, 0.5, 0, 1)
    assert json.loads(running.parameters)["p"] == 1 and running.seconds >= 0 and running.seconds_left >= 0
    now = status(coordinator, sweep)
    (seen,) = now.workers
    assert now.sweeps[0].handed_back == 1
    assert 0 < seen.seconds_left <= 3600 and (seen.failed_in_a_row, seen.set_aside) == (0, False)

    outcome = messages.Outcome(
        kind="anneal",
        version=version,
        parameters=job.parameters,
        summary=json.dumps({"m": 1 / 3, "positives": 2, "iterations": 5, "mended": 0, "cost": 3.5, "won": 3}),
        detail=json.dumps({"set": "03"}),
        seconds=0.25,
    )
    coordinator.Report(messages.ReportRequest(reports=[messages.Report(lease=job.lease, outcome=outcome)]))
    coordinator.Leave(messages.LeaveRequest(worker=worker.id))


def delete(coordinator: CoordinatorStub, sweep: int) -> None:
    # A sweep ends shortly after its last job.
    patience = time.monotonic() + 60
    while status(coordinator, sweep).sweeps[0].state != "done" and time.monotonic() < patience:
        time.sleep(0.05)
    planned = coordinator.Delete(messages.DeleteRequest(sweep=sweep, dry_run=True))
    assert (planned.name, planned.state, planned.seconds) == ("released", "done", 0.25)
    assert (planned.results, planned.unfinished, planned.shared) == (1, 0, 0)
    assert [(graph.name, graph.nodes) for graph in planned.graphs] == [("path.txt", "costs.csv")]
    assert coordinator.Delete(messages.DeleteRequest(sweep=sweep)).results == 1
    assert not coordinator.Status(messages.StatusRequest()).sweeps


def main() -> None:
    with grpc.insecure_channel(sys.argv[1]) as channel:
        coordinator = CoordinatorStub(channel)
        sweep = submit(coordinator)
        work(coordinator, sweep, int(sys.argv[2]))
        batches = coordinator.Results(messages.ResultsRequest(sweep=sweep, rows="sets"))
        rows = [json.loads(row) for batch in batches for row in batch.rows]
        delete(coordinator, sweep)
        print(json.dumps(rows))


if __name__ == "__main__":
    main()
