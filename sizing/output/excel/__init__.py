"""Workbooks that are documents, laid out to be printed and sent."""
