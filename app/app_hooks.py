"""What `panel serve app` runs once."""

from antmesh_app import warm_up


def on_server_loaded(server_context: object) -> None:
    warm_up.start()
