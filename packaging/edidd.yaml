# One definition for deb, rpm and Arch. scripts/package runs nfpm on it in a
# directory that `make install` has filled.
name: edidd
arch: ${GOARCH}
version: ${VERSION}
section: admin
maintainer: The edidd authors <edidd@users.noreply.github.com>
homepage: https://github.com/edidd/edidd
license: MIT
description: |
  monitor information and control service
  edidd reads each monitor's EDID, controls it over DDC/CI, and publishes both
  on D-Bus. This package has the service and its command line, edidctl.
depends: [systemd, acl, dbus]
contents:
  - {src: root/usr, dst: /usr, type: tree}
  - {src: root/etc/edidd/edidd.toml, dst: /etc/edidd/edidd.toml, type: config|noreplace}
scripts:
  postinstall: packaging/postinstall
  preremove: packaging/preremove
  postremove: packaging/postremove
overrides:
  deb:
    depends: [systemd, udev, kmod, acl, default-dbus-system-bus | dbus-system-bus]
    recommends: [polkitd, hwdata]
  rpm:
    recommends: [polkit, hwdata]
  archlinux:
    depends: [systemd, acl, dbus, polkit, hwdata]
archlinux:
  packager: The edidd authors <edidd@users.noreply.github.com>
  scripts:
    postupgrade: packaging/postinstall
