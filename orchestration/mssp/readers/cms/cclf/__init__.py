"""Claim and Claim Line Feed files."""
