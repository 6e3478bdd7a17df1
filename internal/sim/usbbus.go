package sim

import (
	"fmt"
	"path/filepath"
	"strings"
)

// BusDevice is a whole USB device, such as a hub, as the USB bus shows it.
type BusDevice struct {
	Vendor, Product uint16
	Name, Serial    string
	// Path is the way to it through the hubs, such as "2.1".
	Path string
}

// usbRootHub is the hub of the machine's one controller.
const usbRootHub = "devices/pci0000:00/0000:00:14.0/usb1"

func (d BusDevice) dir() string {
	dir := usbRootHub
	ports := strings.Split(d.Path, ".")
	for i := range ports {
		dir = filepath.Join(dir, "1-"+strings.Join(ports[:i+1], "."))
	}
	return dir
}

// Attach puts a device on the USB bus.
func (m *Machine) Attach(d BusDevice) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.tree.write(d.dir(), "idVendor", fmt.Sprintf("%04x\n", d.Vendor))
	m.tree.write(d.dir(), "idProduct", fmt.Sprintf("%04x\n", d.Product))
	m.tree.write(d.dir(), "product", d.Name+"\n")
	if d.Serial != "" {
		m.tree.write(d.dir(), "serial", d.Serial+"\n")
	}
	m.tree.link("bus/usb/devices", filepath.Base(d.dir()), d.dir())
	m.emit("add", "usb", d.dir(), d.properties()...)
}

// Detach takes a device off the USB bus. Those behind it must have gone first.
func (m *Machine) Detach(d BusDevice) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.tree.remove("bus/usb/devices", filepath.Base(d.dir()))
	m.tree.remove(d.dir())
	m.emit("remove", "usb", d.dir(), d.properties()...)
}

// Trigger sends the event that `udevadm trigger --action` makes up for a device.
func (m *Machine) Trigger(action string, d BusDevice) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.emit(action, "usb", d.dir(), append(d.properties(), "SYNTH_UUID", "0")...)
}

func (d BusDevice) properties() []string {
	return []string{"DEVTYPE", "usb_device", "PRODUCT", fmt.Sprintf("%x/%x/100", d.Vendor, d.Product)}
}
