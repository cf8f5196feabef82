"""System helpers: files, the scratch database, worker processes, terminal text and HTTP."""
