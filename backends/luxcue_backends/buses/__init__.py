"""Buses, each as a Linux device node and as a simulated wire."""
