"""Uses all of the ddcutil-service interface, on the monitors of `edidd --simulate`."""
import base64
import unittest

from gi.repository import Gio, GLib

NAME, PATH, IFACE = "com.ddcutil.DdcutilService", "/com/ddcutil/DdcutilObject", "com.ddcutil.DdcutilInterface"
OK = (0, "OK")
session, system = Gio.bus_get_sync(Gio.BusType.SESSION), Gio.bus_get_sync(Gio.BusType.SYSTEM)
signals, called = [], set()
session.signal_subscribe(None, IFACE, None, PATH, None, 0, lambda *event: signals.append((event[4], *event[5].unpack())))


def call(method, signature, *args, iface=IFACE):
    called.add(method)
    return session.call_sync(NAME, PATH, iface, method, GLib.Variant(f"({signature})", args), None, 0, 10000).unpack()


def get(name):
    return call("Get", "ss", IFACE, name, iface="org.freedesktop.DBus.Properties")[0]


def put(name, signature, value):
    call("Set", "ssv", IFACE, name, GLib.Variant(signature, value), iface="org.freedesktop.DBus.Properties")


def simulator(method, signature, *args):
    return system.call_sync("io.github.edidd1", "/io/github/edidd1", "io.github.edidd1.Simulator", method,
                            GLib.Variant(f"({signature})", args), None, 0, -1).unpack()


def next_signal(name):
    late = []
    GLib.timeout_add_seconds(60, late.append, True)
    while not late:
        if not signals:
            GLib.MainContext.default().iteration(True)
        elif (signal := signals.pop(0))[0] == name:
            return signal[1:]
    raise AssertionError(f"no {name}")


def setUpModule():
    get("DdcutilVersion")
    assert next_signal("ServiceInitialized") == (0,)


def tearDownModule():
    xml = call("Introspect", "", iface="org.freedesktop.DBus.Introspectable")[0]
    methods = {method.name for method in Gio.DBusNodeInfo.new_for_xml(xml).lookup_interface(IFACE).methods}
    assert len(methods) == 13 and methods <= called, methods - called


class Interface(unittest.TestCase):
    def setUp(self):
        self.edid = call("ListDetected", "u", 0)[1][0][7]

    def assertStatus(self, reply, name):
        self.assertEqual(get("StatusValues")[reply[-2]], name)

    def test_detect(self):
        count, displays, *status = call("Detect", "u", 0)
        first = dict(zip(get("AttributesReturnedByDetect"), displays[0]))
        self.assertEqual((count, tuple(status), [display[0] for display in displays]), (2, OK, [1, 2]))
        self.assertEqual([first[key] for key in ("manufacturer_id", "model_name", "serial_number", "product_code")],
                         ["EDD", "ST27", "ST27-00342", 0x2701])
        self.assertEqual(len(base64.b64decode(first["edid_txt"])), 128)
        for flags in 1, 8:
            self.assertEqual([display[0] for display in call("ListDetected", "u", flags)[1]], [1, 2, -1])

    def test_choosing(self):
        self.assertEqual(call("GetDisplayState", "isu", 2, "", 0), OK)
        self.assertEqual(call("GetDisplayState", "isu", -1, self.edid[:40], 1), OK)
        for number, text, flags in (3, "", 0), (-1, "", 1), (-1, self.edid[:40], 0):
            self.assertEqual(call("GetVcp", "isyu", number, text, 0x10, flags)[-2], -3020)

    def test_reading(self):
        self.assertEqual(call("GetVcp", "isyu", -1, self.edid, 0x12, 0), (75, 100, "current value =    75, max value =   100", *OK))
        self.assertEqual(call("GetVcp", "isyu", 1, "", 0x87, 0)[-2], -3005)
        simulator("SetSetting", "syqq", "DP-1", 0x60, 0x0f11, 0x12)
        self.assertEqual(call("GetVcp", "isyu", 1, "", 0x60, 0)[:3], (0x11, 0x12, "HDMI-1 (sl=0x11)"))
        values, *status = call("GetMultipleVcp", "isayu", -1, self.edid, bytes([0x60, 0x87, 0xdf]), 2)
        self.assertEqual(([value[:2] for value in values], tuple(status)), ([(0x60, 0x0f11), (0xdf, 0x0201)], OK))

    def test_writing(self):
        self.assertEqual(call("SetVcp", "isyqu", -1, self.edid, 0x10, 41, 0), OK)
        self.assertEqual(simulator("GetSetting", "sy", "DP-1", 0x10)[0], 41)
        self.assertEqual(next_signal("VcpValueChanged"), (-1, self.edid, 0x10, 41, session.get_unique_name(), "", 0))
        simulator("SetFaults", "ss", "HDMI-A-1", '{"ignore_writes": true}')
        self.assertStatus(call("SetVcp", "isyqu", 2, "", 0x10, 7, 0), "DDCRC_VERIFY")
        self.assertEqual(call("SetVcpWithContext", "isyqsu", 2, "", 0x10, 8, "mine", 4), OK)
        self.assertEqual(next_signal("VcpValueChanged"), (2, "", 0x10, 8, session.get_unique_name(), "mine", 0))

    def test_metadata(self):
        for code, flags in {0x10: "--r-c", 0x60: "--r--", 0x04: "-w---", 0xdf: "o--x-", 0xe2: "--rx-"}.items():
            self.assertEqual(call("GetVcpMetadata", "isyu", -1, self.edid, code, 0)[2:7], tuple(flag != "-" for flag in flags), code)
        self.assertIn("mccs_ver(2.1)", call("GetCapabilitiesString", "isu", 1, "", 0)[0])
        model, major, minor, commands, features, *_ = call("GetCapabilitiesMetadata", "isu", -1, self.edid, 0)
        self.assertEqual((model, major, minor, commands[1], features[0x10][0]), ("ST27", 2, 1, "VCP Request", "Brightness"))
        self.assertEqual(features[0x60][2], {0x0f: "DisplayPort-1", 0x11: "HDMI-1", 0x12: "HDMI-2"})

    def test_settings_and_restart(self):
        self.assertEqual((get("ServiceInterfaceVersion"), get("DdcutilVersion")[:4], get("StatusValues")[-3032]),
                         ("1.0.15", "2.2.", "DDCRC_QUIESCED"))
        self.assertEqual(call("SetSleepMultiplier", "isdu", -1, self.edid, 0.5, 0), OK)
        self.assertEqual(call("GetSleepMultiplier", "isu", 1, "", 0), (0.5, *OK))
        self.assertStatus(call("SetSleepMultiplier", "isdu", 1, "", -1, 0), "DDCRC_ARG")
        put("ServicePollInterval", "u", 10)
        for name, signature, value, error in (
                ("ServicePollInterval", "u", 9, "InvalidPollSeconds"), ("ServicePollCascadeInterval", "d", 0, "InvalidPollCascadeSeconds"),
                ("ServicePollInterval", "s", "", "InvalidArgs"), ("DdcutilVersion", "s", "", "PropertyReadOnly")):
            self.assertRaisesRegex(GLib.Error, error, put, name, signature, value)
        self.assertEqual(get("ServicePollInterval"), 10)
        self.assertEqual(call("Restart", "suu", "--verbose", 0, 0), OK)
        self.assertEqual((next_signal("ServiceInitialized"), get("ServicePollInterval")), ((0,), 30))

    def test_the_hotplug_signal(self):
        put("ServiceEmitSignals", "b", True)
        self.assertTrue(get("ServiceEmitConnectivitySignals"))
        simulator("Plug", "ss", "HDMI-A-2", "gaming")
        edid, event, _ = next_signal("ConnectedDisplaysChanged")
        self.assertEqual((get("DisplayEventTypes")[event], call("GetDisplayState", "isu", -1, edid, 0)),
                         ("DDCA_EVENT_DISPLAY_CONNECTED", OK))
        simulator("Unplug", "s", "HDMI-A-2")
        self.assertEqual(next_signal("ConnectedDisplaysChanged"), (edid, 3, 0))


unittest.main()
