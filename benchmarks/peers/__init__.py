"""The workload as others would do it, down to 8-bit output."""
