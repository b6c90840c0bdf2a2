"""Formats whose lines or groups carry a tag: KTG, 理正, and the way in to AGS."""
