"""Fails if a field or a call of a released protocol is lost. Usage: compare.py RELEASED_PROTO_DIR CURRENT_PROTO_DIR."""

import sys
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from grpc_tools import protoc


def promises(folder: str) -> set[tuple[object, ...]]:
    """Each field and each call, with all that a compiled client relies on."""
    assert protoc.main(["protoc", f"-I{folder}", "--descriptor_set_out=protocol.bin", "takeover.proto"]) == 0
    file = FileDescriptorSet.FromString(Path("protocol.bin").read_bytes()).file[0]
    fields = {
        (file.package, message.name, field.name, field.number, field.type, field.type_name, field.label)
        for message in file.message_type
        for field in message.field
    }
    calls = {
        (service.name, call.name, call.input_type, call.output_type, call.client_streaming, call.server_streaming)
        for service in file.service
        for call in service.method
    }
    return {*fields, *calls}


if __name__ == "__main__":
    lost = promises(sys.argv[1]) - promises(sys.argv[2])
    assert not lost, lost
