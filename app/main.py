"""What `panel serve app` runs for each browser tab."""

from antmesh_app.server import show_page

show_page()
