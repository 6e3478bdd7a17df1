# shellcheck shell=bash
# Sets desktops to a Debian root with GNOME and Plasma.
# shellcheck disable=SC2034
desktops=$(debian_root desktop dbus systemd python3-dbusmock python3-gi gettext libgl1-mesa-dri fonts-noto-core fonts-noto-cjk \
	gnome-shell gnome-shell-extension-prefs gjs gir1.2-adw-1 libglib2.0-bin fonts-cantarell adwaita-icon-theme librsvg2-common \
	kwin-wayland libkscreen-bin plasma-workspace plasma-desktop plasma-sdk qml6-module-org-kde-plasma-plasma5support \
	qml6-module-qttest qt6-declarative-dev-tools qt6-wayland qt6-svg-plugins kf6-breeze-icon-theme xvfb xauth xdotool imagemagick)
