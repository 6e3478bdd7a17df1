"""Prints each monitor's connector and name."""
from gi.repository import Gio

manager = Gio.DBusObjectManagerClient.new_for_bus_sync(
    Gio.BusType.SYSTEM, Gio.DBusObjectManagerClientFlags.NONE, "io.github.edidd1", "/io/github/edidd1", None, None, None)
for item in manager.get_objects():
    monitor = item.get_interface("io.github.edidd1.Monitor")
    print(monitor.get_cached_property("Connector").unpack(), monitor.get_cached_property("DisplayName").unpack())
