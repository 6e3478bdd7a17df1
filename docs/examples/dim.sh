#!/bin/sh
# Sets the first controllable monitor to 30 %.
set -e
for path in $(busctl --list tree io.github.edidd1 | grep /monitors/); do
	busctl call io.github.edidd1 "$path" io.github.edidd1.Control SetBrightness u 30 2>/dev/null || continue
	busctl get-property io.github.edidd1 "$path" io.github.edidd1.Monitor Connector
	exit
done
exit 1
