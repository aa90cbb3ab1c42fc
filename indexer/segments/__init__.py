"""Whoosh segments written in bulk: the same files as its own writer's, from arrays and not token by token."""
