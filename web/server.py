"""Serving the dashboard with waitress."""

from __future__ import annotations

import ipaddress
import logging
import os
import socket
from typing import Any

from waitress.server import create_server

from labdb._display import quoted
from labdb.errors import InputError
from labdb.lab import Lab

from .app import LOOPBACK_NAMES, create_app
from .errors import MOST_RECORDING_BYTES


class Server:
    """Listens from the moment it is made, so that ``url`` can be told before ``run`` blocks."""

    def __init__(self, lab: Lab, host: str, port: int, *, demo: bool = False, proxy: str | None = None) -> None:
        address = _address(host)
        if (proxy or not address.is_loopback) and not lab.has_accounts():
            raise InputError(
                "Without accounts the dashboard has no login, so it serves this machine alone. Use --host 127.0.0.1, "
                "or add a user first with 'labdb user add NAME'."
            )
        forwarded: dict[str, Any] = {}
        if proxy:
            headers = {"x-forwarded-for", "x-forwarded-proto", "x-forwarded-host"}
            forwarded = {"trusted_proxy": str(_address(proxy)), "trusted_proxy_headers": headers}
        name = f"[{address}]" if address.version == 6 else str(address)
        try:
            listener = socket.create_server(
                (str(address), port), family=socket.AF_INET6 if address.version == 6 else socket.AF_INET
            )
        except OSError as error:
            cause = os.strerror(error.errno or 0)
            raise InputError(
                f"The dashboard cannot listen on {name}:{port}: {cause}. Choose another with --port."
            ) from None
        self.url = f"http://{name}:{listener.getsockname()[1]}/"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server = create_server(
            create_app(lab, hosts=(*LOOPBACK_NAMES, name), demo=demo, secure=bool(proxy)),
            sockets=[listener],
            threads=8,
            ident="labdb",
            # Somewhat past the application's own limit, whose refusal says what to do.
            max_request_body_size=2 * MOST_RECORDING_BYTES,
            **forwarded,
        )

    def run(self) -> None:
        self._server.run()


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    try:
        return ipaddress.ip_address("127.0.0.1" if host == "localhost" else host.strip("[]"))
    except ValueError:
        raise InputError(f"{quoted(host)} is no IP address. Give one such as 127.0.0.1, or 0.0.0.0 for all.") from None
