// A label for text from a monitor, which must never be taken for markup.

import QtQuick
import QtQuick.Layouts
import org.kde.plasma.components as PlasmaComponents

PlasmaComponents.Label {
    Layout.fillWidth: true
    textFormat: Text.PlainText
    wrapMode: Text.Wrap
}
