"""The paper's core: hulls, chains and learning. Import them from `weakhull`."""
