// The title of a row of controls. All have one width, so that the controls line up.

import QtQuick
import QtQuick.Layouts
import org.kde.kirigami as Kirigami
import org.kde.plasma.components as PlasmaComponents

PlasmaComponents.Label {
    Layout.preferredWidth: Kirigami.Units.gridUnit * 5
    elide: Text.ElideRight
}
