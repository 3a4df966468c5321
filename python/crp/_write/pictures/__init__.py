"""Pictures of bays and plans: SVG for notebooks, and a page that replays plans."""

from crp._write.pictures.block_page import yard_page, yard_plan_page
from crp._write.pictures.page import plan_page
from crp._write.pictures.svg import bay_svg, plan_svg

__all__ = ["bay_svg", "plan_page", "plan_svg", "yard_page", "yard_plan_page"]
