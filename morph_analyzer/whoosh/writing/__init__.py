"""Writing format 2: a builder and a merger of segments, and the writer that commits them to any Whoosh index."""
