"""What `panel serve app` runs once."""

from antmesh_app import preparing


def on_server_loaded(server_context: object) -> None:
    preparing.warm_up()
