"""Multilevel ant-colony optimisation (Korošec, Šilc and Robič, 2003)."""
