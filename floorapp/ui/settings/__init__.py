"""The Settings page, and the sheets that join or restore a desk."""
