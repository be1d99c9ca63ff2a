"""Folders, zips, hashes and limits."""
