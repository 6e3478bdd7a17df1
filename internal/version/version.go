// Package version holds the release that the programs belong to.
package version

// Version is read by the Makefile too, for the packages.
const Version = "0.1.0"
