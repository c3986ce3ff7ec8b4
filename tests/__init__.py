"""A regular package, because Ciw installs a top-level ``tests`` that would otherwise win."""
