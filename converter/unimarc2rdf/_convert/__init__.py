"""The conversion job: runs read, describe, link and write over chunks, in parallel."""
