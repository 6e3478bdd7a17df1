// What acts on all monitors at once: the automatic mode and the profiles.

pragma ComponentBehavior: Bound

import QtQuick
import QtQuick.Layouts
import org.kde.kirigami as Kirigami
import org.kde.plasma.components as PlasmaComponents

ColumnLayout {
    id: item

    required property Session session
    readonly property bool empty: !session.canBeAutomatic && session.profiles.length === 0

    PlasmaComponents.Switch {
        Layout.topMargin: Kirigami.Units.largeSpacing
        visible: item.session.canBeAutomatic
        text: i18n("Automatic brightness") // qmllint disable unqualified
        checked: item.session.automatic
        onToggled: {
            item.session.setAutomatic(checked);
            // It moves only once the change is made, so it stays right if that fails.
            checked = Qt.binding(() => item.session.automatic);
        }
    }
    RowLayout {
        visible: item.session.profiles.length > 0

        RowTitle {
            text: i18n("Profiles") // qmllint disable unqualified
        }
        Flow {
            Layout.fillWidth: true
            spacing: Kirigami.Units.smallSpacing

            Repeater {
                model: item.session.profiles

                NameButton {
                    required property string modelData

                    name: modelData
                    flat: false
                    onClicked: item.session.applyProfile(modelData)
                }
            }
        }
    }
}
