// Package dbus holds the XML that defines the service's D-Bus interfaces.
package dbus

import _ "embed"

// The introspection documents.
var (
	//go:embed io.github.edidd1.Manager.xml
	Manager []byte
	//go:embed io.github.edidd1.Monitor.xml
	Monitor []byte
	//go:embed io.github.edidd1.Control.xml
	Control []byte
	//go:embed io.github.edidd1.Simulator.xml
	Simulator []byte
	//go:embed io.github.edidd1.Session.xml
	Session []byte
	//go:embed com.ddcutil.DdcutilInterface.xml
	Ddcutil []byte
)
