"""Assessments: a part's strength or life against its loads."""
