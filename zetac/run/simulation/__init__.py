"""Runs on this machine: exactly on Aer, or with a device's noise."""
