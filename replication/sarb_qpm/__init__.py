"""De Jager, Johnston and Steinbach (2015) on the real series: python -m replication.sarb_qpm [STEP ...]."""
