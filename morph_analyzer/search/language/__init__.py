"""A field's options compiled into a `Language`, and a query's text as that language reads it."""
