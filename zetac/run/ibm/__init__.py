"""Speaks to IBM Quantum through its client: the account, its faults and resent jobs."""
