"""`neuromotion explore`: serve the explorer's page on this machine."""

import socket
import threading
import webbrowser
from collections.abc import Sequence

from neuromotion.errors import InputError, unknown_name

_KEYS = {
    "model": "the one to open with: a name, or a YAML file",
    "input": "a video, a folder of frames or a glob to open with",
    "port": "on 127.0.0.1; by default a free one",
    "browser": "false only prints the address",
}


def explore(arguments: Sequence[str]) -> None:
    if {"-h", "--help"} & set(arguments):
        print(
            "usage: neuromotion explore [key=value ...]\n",
            *(f"  {key:<8} {x}" for key, x in _KEYS.items()),
            sep="\n",
        )
        return
    settings = {key: value for key, _, value in (word.partition("=") for word in arguments)}
    for key, value in settings.items():
        if key not in _KEYS:
            raise unknown_name("key", key, _KEYS)
        if not value:
            raise InputError(f"{key} needs a value, as in {key}=...: {_KEYS[key]}.")
    port, browser = settings.get("port", "0"), settings.get("browser", "true").lower()
    if not (port.isdecimal() and int(port) < 2**16):
        raise InputError(f"port must be a whole number below 65536, got {port!r}.")
    if browser not in ("true", "false"):
        raise InputError(f"browser must be true or false, got {browser!r}.")

    import uvicorn

    from neuromotion.explorer.app import Explorer

    explorer = Explorer(settings.get("model"), settings.get("input"))
    try:
        listener = socket.create_server(("127.0.0.1", int(port)))
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Choose another, or leave it out."
        ) from None
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    print(f"Explorer: {address}  (Ctrl-C ends it)", flush=True)
    if browser == "true":
        # A browser in the terminal would wait for the server.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    config = uvicorn.Config(
        explorer.app, log_level="warning", lifespan="off", ws="none", timeout_graceful_shutdown=1
    )
    try:
        uvicorn.Server(config).run([listener])
    except KeyboardInterrupt:
        pass  # the usual way to end it
    finally:
        explorer.cancel()
        listener.close()
