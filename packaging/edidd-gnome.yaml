name: edidd-gnome
section: gnome
description: |
  monitor controls for GNOME Shell
  This extension puts brightness, contrast, volume and input of external
  monitors in Quick Settings.
depends: [edidd, gnome-shell]
contents:
  - {src: root/usr, dst: /usr, type: tree}
