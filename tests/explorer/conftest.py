import socket
import threading

import pytest
import uvicorn

from neuromotion.explorer.app import Explorer


@pytest.fixture(scope="module")
def address():
    explorer, listener = Explorer(), socket.create_server(("127.0.0.1", 0))
    server = uvicorn.Server(uvicorn.Config(explorer.app, log_level="error", lifespan="off", ws="none"))
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    yield f"127.0.0.1:{listener.getsockname()[1]}"
    explorer.cancel()
    server.should_exit = True
    thread.join()
    listener.close()
