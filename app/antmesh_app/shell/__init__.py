"""What surrounds the tabs: the header, the sidebar and the notices."""
