"""The page as a whole, without a browser."""

import panel as pn
from bokeh.document import Document
from panel.util import edit_readonly

from antmesh_app.shell.page import Shell


def test_a_message_from_any_browser_does_not_update_every_page():
    shell = Shell(Document(), {"sample": "teaching"})
    with edit_readonly(pn.state):
        pn.state.busy = True
        followed = shell.page.busy
        pn.state.busy = False
    shell.state.close()
    assert not followed
