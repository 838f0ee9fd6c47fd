"""From the active clips to light: paint, blend, then gamma and channel order."""
