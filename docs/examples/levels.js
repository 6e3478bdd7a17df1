// Prints each controllable monitor's brightness. Run it with: gjs -m levels.js
import Gio from 'gi://Gio';

const [objects] = Gio.DBus.system.call_sync('io.github.edidd1', '/io/github/edidd1', 'org.freedesktop.DBus.ObjectManager',
    'GetManagedObjects', null, null, Gio.DBusCallFlags.NONE, -1, null).recursiveUnpack();
for (const {'io.github.edidd1.Monitor': monitor, 'io.github.edidd1.Control': control} of Object.values(objects)) {
    if (control)
        print(monitor.Connector, control.Brightness);
}
