"""Pictures of bays and yards: SVG for notebooks, and pages that replay plans."""
