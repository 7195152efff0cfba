"""Certification summaries: drafts, issue and verification."""
