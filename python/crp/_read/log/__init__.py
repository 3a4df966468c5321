"""Reads a terminal's log of visits, and the ground to replay it on."""
