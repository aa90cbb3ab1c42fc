"""OpenSearch as a store. The server filters and finds candidates; the search core scores them."""
