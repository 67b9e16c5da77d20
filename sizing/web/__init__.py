"""The web page: a front end to the same scenarios, messages and summary as the command line."""
