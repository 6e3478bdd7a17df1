name: edidd-ddcutil
section: admin
description: |
  ddcutil command line that goes through edidd
  Widgets and scripts that run ddcutil work with this command unchanged, and
  need no access to I2C buses. It installs beside ddcutil, and takes its place
  only when linked to that name.
depends: [edidd]
contents:
  - {src: root/usr, dst: /usr, type: tree}
