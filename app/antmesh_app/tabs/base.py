"""What the shell asks of a tab."""

from panel.viewable import Viewer

from antmesh_app.session.state import TabState


class Tab(Viewer):
    """One view of a browser tab's state."""

    def __init__(self, state: TabState) -> None:
        super().__init__()
        self.state = state

    @property
    def ready(self) -> bool:
        """Whether the browser could draw another snapshot now."""
        return True

    @property
    def pictured(self) -> bool:
        """Whether its first picture has been sent."""
        return True

    def tick(self) -> None:
        """Draw what has changed. Called about 30 times a second, while the tab is visible."""

    def close(self) -> None:
        """Stop computing: the browser has gone."""
