"""What is asked of the engine: an explained answer, a front, a sweep."""
