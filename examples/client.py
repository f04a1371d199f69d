"""Submits a sweep to a coordinator over gRPC, waits for it, and prints its rows as JSON.

pip install grpcio-tools
python -m grpc_tools.protoc -I proto --python_out=examples --grpc_python_out=examples takeover.proto
python examples/client.py 127.0.0.1:7433 [CREDENTIALS.toml]
"""

import json
import sys
import time
import tomllib
from pathlib import Path

import grpc
import takeover_pb2 as messages
from takeover_pb2_grpc import CoordinatorStub


def connect(address: str, credentials_file: Path | None) -> grpc.Channel:
    """Opens a channel, with TLS and the token if there is a file from `takeover credentials`."""
    if credentials_file is None:
        return grpc.insecure_channel(address)
    secrets = tomllib.loads(credentials_file.read_text())
    credentials = grpc.composite_channel_credentials(
        grpc.ssl_channel_credentials(secrets["certificate"].encode()),
        grpc.access_token_call_credentials(secrets["token"]),
    )
    return grpc.secure_channel(address, credentials, [("grpc.ssl_target_name_override", secrets["name"])])


def compute(coordinator: CoordinatorStub, kind: str, **parameters: str) -> list[dict[str, object]]:
    """Runs one study and returns its rows, which `pandas.DataFrame` takes as they are."""
    study = messages.Study(kind=kind, parameters=parameters)
    sweep = coordinator.Submit(messages.SubmitRequest(name=f"{kind} from Python", studies=[study])).id
    while (status := coordinator.Status(messages.StatusRequest(sweep=sweep)).sweeps[0]).state == "running":
        time.sleep(0.5)
    if status.state != "done" or status.failed:
        raise RuntimeError(f"sweep {sweep} is {status.state}, with {status.failed} failed jobs")
    batches = coordinator.Results(messages.ResultsRequest(sweep=sweep))
    return [json.loads(row) for batch in batches for row in batch.rows]


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with connect(sys.argv[1], Path(sys.argv[2]) if len(sys.argv) == 3 else None) as channel:
        rows = compute(CoordinatorStub(channel), "rs", d="3..5", p="1,2")
    print(json.dumps(rows, indent=2))


if __name__ == "__main__":
    main()
