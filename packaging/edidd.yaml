name: edidd
section: admin
description: |
  monitor information and control service
  edidd reads each monitor's EDID, controls it over DDC/CI, and publishes both
  on D-Bus. This package has the service, its command line and its helper for
  desktop sessions.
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
    recommends: [polkitd, hwdata, tzdata]
  rpm:
    recommends: [polkit, hwdata, tzdata]
  archlinux:
    depends: [systemd, acl, dbus, polkit, hwdata]
archlinux:
  scripts:
    postupgrade: packaging/postinstall
