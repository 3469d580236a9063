"""One script for each paper, which redoes its work on the real series: python -m replication.NAME."""
