"""Figures. This package imports matplotlib, so it is itself imported only on use."""
