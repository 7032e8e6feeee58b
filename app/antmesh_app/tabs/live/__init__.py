"""The Live tab: the method's own view, the territory, the figures, the charts and the timeline."""
