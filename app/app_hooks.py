"""What `panel serve app` runs once."""

from importlib import import_module

from antmesh_app.session import preparing


def on_server_loaded(server_context: object) -> None:
    preparing.warm_up()
    import_module("antmesh_app.shell.server").tune_interpreter()
