"""The built-in plan families. They use only the public API, as any plugin does."""
