"""How to reach a server, and as whom."""
from __future__ import annotations

import ipaddress
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Union

import grpc

FilePath = Union[str, "os.PathLike[str]"]


def _is_on_this_machine(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or address.startswith("unix:")


def _is_set(variable: str) -> bool:
    return os.environ.get(variable, "").lower() in ("1", "true", "yes", "on")


def _read(path: FilePath | None, variable: str) -> bytes | None:
    path = path or os.environ.get(variable)
    return Path(path).read_bytes() if path else None


@dataclass
class Access:
    """What is None is taken from the environment, as the command takes it."""

    token: str | None = field(default=None, repr=False)
    tls: bool | None = None
    tls_ca: FilePath | None = None
    tls_cert: FilePath | None = None
    tls_key: FilePath | None = None

    def __post_init__(self) -> None:
        if self.token is None:
            saved = _read(None, "UNMIX_TOKEN_FILE")
            self.token = (saved.decode() if saved
                          else os.environ.get("UNMIX_TOKEN", ""))
        self.token = self.token.strip()
        # gRPC's own complaint would quote the token.
        if not all("!" <= letter <= "~" for letter in self.token):
            raise ValueError("the token holds spaces or other characters that "
                             "no token has. Copy it again.")

    def metadata(self) -> list[tuple[str, str]]:
        return [("authorization", f"Bearer {self.token}")] * bool(self.token)

    def open_channel(self, address: str) -> grpc.Channel:
        local = _is_on_this_machine(address)
        options = [
            # A watch can be silent for hours.
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 2_000),
            # Or a new client would inherit another's back-off.
            ("grpc.use_local_subchannel_pool", 1),
            # A site's http_proxy cannot reach this machine's loopback.
            ("grpc.enable_http_proxy", int(not local))]
        if (address.startswith("unix:") or self.tls is False
                or (self.tls is None and _is_set("UNMIX_PLAINTEXT"))):
            return grpc.insecure_channel(address, options)
        authority = _read(self.tls_ca, "UNMIX_TLS_CA")
        certificate = _read(self.tls_cert, "UNMIX_TLS_CERT")
        key = _read(self.tls_key, "UNMIX_TLS_KEY")
        if bool(certificate) != bool(key):
            raise ValueError("tls_cert and tls_key go together. Give both.")
        if not (self.tls or _is_set("UNMIX_TLS") or authority or certificate
                or (self.token and not local)):
            return grpc.insecure_channel(address, options)
        return grpc.secure_channel(
            address, grpc.ssl_channel_credentials(authority, key, certificate),
            options)
