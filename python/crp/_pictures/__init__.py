"""Pictures of bays and plans: SVG for notebooks, and a page that replays plans."""
