// A button for a name that a person or a monitor chose. A button's own text
// would take "<b>" for markup and "&" for a shortcut. In a Flow, a long name
// is cut to the width that there is.

import QtQuick
import org.kde.plasma.components as PlasmaComponents

PlasmaComponents.ToolButton {
    id: button

    required property string name

    width: Math.min(implicitWidth, parent?.width ?? 0)
    Accessible.name: name
    contentItem: PlainLabel {
        text: button.name
        wrapMode: Text.NoWrap
        elide: Text.ElideMiddle
        horizontalAlignment: Text.AlignHCenter
        verticalAlignment: Text.AlignVCenter
    }
}
