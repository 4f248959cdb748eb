"""A design space from measured responses: models of the responses, and a few flat faces inside the safe set."""
