"""Prints what a screen reader finds in Waybar: each visible label."""
import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi  # noqa: E402


def visit(node):
    if node.get_role() == Atspi.Role.LABEL and node.get_state_set().contains(Atspi.StateType.SHOWING):
        print(node.get_name())
    for index in range(node.get_child_count()):
        visit(node.get_child_at_index(index))


visit(Atspi.get_desktop(0))
