"""Makes every call of the released protocol, as a client and as a worker. Usage: client.py ADDRESS VERSION.

The stubs that it imports must come from the `takeover.proto` beside it. VERSION is that of the kind `anneal`.
"""

import json
import struct
import sys

import grpc
import takeover_pb2 as messages
from takeover_pb2_grpc import CoordinatorStub

# The path a - b - c: its counts, each node's later neighbours, and the names.
PATH = b"takeover network 1\n" + struct.pack("<7I", 3, 2, 1, 1, 1, 2, 0) + b"a\nb\nc\n"


def submit(coordinator: CoordinatorStub) -> int:
    graph = coordinator.PutGraph(iter([messages.GraphChunk(data=PATH, name="path.txt")]))
    coordinator.FindGraph(graph)
    assert b"".join(chunk.data for chunk in coordinator.GetGraph(graph)) == PATH
    study = messages.Study(kind="anneal", parameters={"p": "1"}, graphs=[graph])
    sweep = coordinator.Submit(messages.SubmitRequest(name="released", studies=[study]))
    for call, state in (coordinator.Cancel, "cancelled"), (coordinator.Retry, "running"):
        call(sweep)
        assert coordinator.Status(messages.StatusRequest(sweep=sweep.id)).sweeps[0].state == state
    return sweep.id


def work(coordinator: CoordinatorStub, version: int) -> None:
    worker = messages.Worker(id="released", name="released", cores=1, bytes=1 << 30, methods={"anneal": version})
    assert "anneal" not in coordinator.Heartbeat(messages.HeartbeatRequest(worker=worker)).outdated
    demand = messages.LeaseRequest(worker=worker, free_cores=1, free_bytes=1 << 30, wait_seconds=20)
    job = coordinator.Lease(demand).bundles[0].jobs[0]
    outcome = messages.Outcome(
        kind="anneal",
        version=version,
        parameters=job.parameters,
        summary=json.dumps({"m": 1 / 3, "positives": 2, "iterations": 5, "mended": 0}),
        detail=json.dumps({"set": "03"}),
        seconds=0.1,
    )
    coordinator.Report(messages.ReportRequest(reports=[messages.Report(lease=job.lease, outcome=outcome)]))
    coordinator.Leave(messages.LeaveRequest(worker=worker.id))


def main() -> None:
    with grpc.insecure_channel(sys.argv[1]) as channel:
        coordinator = CoordinatorStub(channel)
        sweep = submit(coordinator)
        work(coordinator, int(sys.argv[2]))
        batches = coordinator.Results(messages.ResultsRequest(sweep=sweep, rows="sets"))
        print(json.dumps([json.loads(row) for batch in batches for row in batch.rows]))


if __name__ == "__main__":
    main()
