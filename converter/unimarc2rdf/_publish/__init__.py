"""Put a graph into a triple store, embedded or remote, without damaging the live one."""
