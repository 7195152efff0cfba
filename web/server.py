"""Serving the dashboard with waitress."""

from __future__ import annotations

import ipaddress
import logging
import os
import socket

from waitress.server import create_server

from labdb._display import quoted
from labdb.errors import InputError
from labdb.lab import Lab

from .app import LOOPBACK_NAMES, MOST_RECORDING_BYTES, create_app


class Server:
    """Listens from the moment it is made, so that ``url`` can be told before ``run`` blocks."""

    def __init__(self, lab: Lab, host: str, port: int, *, demo: bool = False) -> None:
        address = _loopback(host)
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
            create_app(lab, hosts=(*LOOPBACK_NAMES, name), demo=demo),
            sockets=[listener],
            threads=8,
            ident="labdb",
            # Somewhat past the application's own limit, whose refusal says what to do.
            max_request_body_size=2 * MOST_RECORDING_BYTES,
        )

    def run(self) -> None:
        self._server.run()


def _loopback(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    try:
        address = ipaddress.ip_address("127.0.0.1" if host == "localhost" else host.strip("[]"))
    except ValueError:
        address = None
    if address is None or not address.is_loopback:
        raise InputError(
            f"The dashboard has no login, so it serves this machine alone, not {quoted(host)}. Use --host 127.0.0.1."
        )
    return address
