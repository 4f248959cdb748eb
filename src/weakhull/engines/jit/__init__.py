"""How Python functions become kernels: the decorators, the vector lanes, the interpreter and the cache."""
