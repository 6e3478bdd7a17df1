package sim

import (
	"fmt"
	"io/fs"

	"golang.org/x/sys/unix"
)

// hidraw is a USB device's node in a Machine.
type hidraw struct {
	device *USBDevice
	// dir is that of the HID device in sysfs.
	dir string
}

func (h *hidraw) nodeDir(name string) string {
	return h.dir + "/hidraw/" + name
}

// PlugUSB gives a device the lowest free node, as the kernel does.
func (m *Machine) PlugUSB(d *USBDevice) {
	m.mu.Lock()
	defer m.mu.Unlock()
	name := "hidraw0"
	for n := 1; m.hidraws[name] != nil; n++ {
		name = fmt.Sprint("hidraw", n)
	}
	m.hidInstances++
	h := &hidraw{device: d, dir: fmt.Sprintf("devices/usb/0003:%04X:%04X.%04X", d.Vendor, d.Product, m.hidInstances)}
	m.hidraws[name] = h
	m.tree.write(h.dir, "report_descriptor", string(d.Descriptor))
	m.tree.write(h.dir, "uevent", fmt.Sprintf("DRIVER=hid-generic\nHID_ID=0003:%08X:%08X\nHID_NAME=%s\nHID_PHYS=%s/input1\nHID_UNIQ=%s\n",
		d.Vendor, d.Product, d.Name, d.Port, d.Serial))
	m.tree.link(h.nodeDir(name), "device", h.dir)
	m.tree.link("class/hidraw", name, h.nodeDir(name))
	m.emit("add", "hidraw", h.nodeDir(name))
}

// UnplugUSB makes the calls on a device's open nodes fail.
func (m *Machine) UnplugUSB(d *USBDevice) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for name, h := range m.hidraws {
		if h.device == d {
			delete(m.hidraws, name)
			m.tree.remove("class/hidraw", name)
			m.tree.remove(h.dir)
			m.emit("remove", "hidraw", h.nodeDir(name))
		}
	}
}

// HIDNode is an open hidraw node.
type HIDNode struct {
	machine *Machine
	name    string
	hidraw  *hidraw
}

// OpenHID opens a node such as "hidraw0". Opening a keyboard is a violation.
func (m *Machine) OpenHID(name string) (*HIDNode, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	h := m.hidraws[name]
	if h == nil {
		return nil, &fs.PathError{Op: "open", Path: "/dev/" + name, Err: unix.ENOENT}
	}
	if h.device.maximum == 0 {
		m.violate("%s was opened, which is no display", h.device.Name)
	}
	m.opened++
	return &HIDNode{machine: m, name: name, hidraw: h}, nil
}

func (n *HIDNode) unplugged() bool {
	n.machine.mu.Lock()
	defer n.machine.mu.Unlock()
	return n.machine.hidraws[n.name] != n.hidraw
}

// GetFeature is HIDIOCGFEATURE.
func (n *HIDNode) GetFeature(report []byte) (int, error) {
	if n.unplugged() {
		return 0, unix.ENODEV
	}
	return n.hidraw.device.GetFeature(report)
}

// SetFeature is HIDIOCSFEATURE.
func (n *HIDNode) SetFeature(report []byte) error {
	if n.unplugged() {
		return unix.ENODEV
	}
	return n.hidraw.device.SetFeature(report)
}

// Close closes the node.
func (n *HIDNode) Close() error {
	n.machine.mu.Lock()
	defer n.machine.mu.Unlock()
	n.machine.opened--
	return nil
}
