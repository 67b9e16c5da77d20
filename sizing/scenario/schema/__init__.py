"""The pydantic schema of a scenario."""
