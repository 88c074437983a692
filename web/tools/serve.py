"""Serve a folder on loopback: serve.py FOLDER [PORT]."""

import contextlib
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

# The browser keeps saved runs by port, so the same one is tried first every time.
USUAL_PORTS = range(8000, 8020)


def serve(folder: str, ports: range) -> None:
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    for port in ports:
        try:
            server = ThreadingHTTPServer(("127.0.0.1", port), handler)
        except OSError:
            continue
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"Poolfold is at {address} (Ctrl-C stops the server)", flush=True)
        with server, contextlib.suppress(KeyboardInterrupt):
            server.serve_forever()
        return
    sys.exit(f"Port {ports[0]} is taken or not allowed. Name another: ./build.sh serve PORT")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        serve(sys.argv[1], USUAL_PORTS)
    elif sys.argv[2].isdecimal() and (chosen := int(sys.argv[2])) < 2**16:
        serve(sys.argv[1], range(chosen, chosen + 1))
    else:
        sys.exit(f"The port must be a number up to 65535, not {sys.argv[2]!r}.")
