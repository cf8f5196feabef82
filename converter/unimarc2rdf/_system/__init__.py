"""The machine: files, the scratch database, worker processes, the terminal and the network."""
