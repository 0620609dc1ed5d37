"""What a running server says that it serves, and raw calls to any of it."""
import grpc
from google.protobuf import (descriptor_pb2, descriptor_pool, json_format,
                             message_factory)

from unmix._error import error_of_call

METHOD = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"


def _message_types():
    """The few fields of grpc.reflection.v1alpha that are needed here."""
    file = descriptor_pb2.FileDescriptorProto(name="reflection.proto")
    for name, fields in {
            "Request": [("list_services", 7, None)],
            "Service": [("name", 1, None)],
            "Services": [("service", 1, "Service")],
            "Response": [("listed", 6, "Services")]}.items():
        message = file.message_type.add(name=name)
        for field, number, kind in fields:
            message.field.add(
                name=field, number=number, label="LABEL_REPEATED",
                type="TYPE_MESSAGE" if kind else "TYPE_STRING", type_name=kind)
    return message_factory.GetMessages([file])


_TYPES = _message_types()


def list_rpcs(address):
    """The methods of all services but gRPC's own, by name."""
    with grpc.insecure_channel(address) as channel:
        reply, = channel.stream_stream(METHOD)(
            iter([_TYPES["Request"](list_services=["*"]).SerializeToString()]))
    services = _TYPES["Response"].FromString(reply).listed[0].service
    names = {service.name[0] for service in services} - {
        "grpc.health.v1.Health", "grpc.reflection.v1alpha.ServerReflection"}
    pool = descriptor_pool.Default()
    return {method.name: method for name in names
            for method in pool.FindServiceByName(name).methods}


def call(address, method, request, token=None, metadata=()):
    """Returns "OK" or the reason, and the bytes or the message that came."""
    message = json_format.ParseDict(request,
                                    method.input_type._concrete_class())
    metadata = list(metadata)
    if token is not None:
        metadata.append(("authorization", f"Bearer {token}"))
    with grpc.insecure_channel(address) as channel:
        # On the wire, every kind of call is a stream both ways.
        replies = channel.stream_stream(
            f"/{method.containing_service.full_name}/{method.name}")(
            iter([message.SerializeToString()]), metadata=metadata)
        try:
            return "OK", b"".join(replies)
        except grpc.RpcError as failure:
            error = error_of_call(failure)
            return error.reason, str(error).encode()


def is_serving(address):
    with grpc.insecure_channel(address) as channel:
        # Field 1, status, is SERVING.
        return channel.unary_unary("/grpc.health.v1.Health/Check")(
            b"") == b"\x08\x01"
