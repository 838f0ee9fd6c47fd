"""TLC59482: sixteen 16-bit constant-current outputs, in chains (TI SBVS218)."""
