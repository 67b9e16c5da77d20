"""The live page: one more front door to the same scenario, messages and summary."""
