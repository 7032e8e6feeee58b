"""What `panel serve app` runs for each browser tab."""

from antmesh_app.shell.server import show_page

show_page()
