name: edidd-plasma
section: kde
description: |
  monitor controls for Plasma
  This widget has brightness, contrast, volume, input and the details of
  external monitors.
depends: [edidd, plasma-workspace]
contents:
  - {src: root/usr, dst: /usr, type: tree}
