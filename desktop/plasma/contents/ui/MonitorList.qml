pragma ComponentBehavior: Bound

import QtQuick
import QtQuick.Layouts
import org.kde.kirigami as Kirigami
import org.kde.plasma.components as PlasmaComponents
import org.kde.plasma.extras as PlasmaExtras

Item {
    id: list

    readonly property Service service: Service {
        active: list.visible && list.Window.visibility !== Window.Hidden
    }
    readonly property Session session: Session {
        active: list.service.active
        onAnswered: failure => list.service.failure = failure
    }
    // The monitor whose details are shown, if it is still there.
    property string detailed: ""
    readonly property var facts: service.monitors[detailed]?.facts
    readonly property bool showsControls: service.paths.length > 0 && !facts

    Layout.minimumWidth: Kirigami.Units.gridUnit * 20
    Layout.minimumHeight: Kirigami.Units.gridUnit * 14
    Layout.preferredWidth: Kirigami.Units.gridUnit * 24
    Layout.preferredHeight: Kirigami.Units.gridUnit * 24

    PlasmaComponents.ScrollView {
        id: scroll
        anchors.fill: parent
        contentWidth: availableWidth
        PlasmaComponents.ScrollBar.horizontal.policy: PlasmaComponents.ScrollBar.AlwaysOff

        ColumnLayout {
            x: Kirigami.Units.largeSpacing
            width: scroll.availableWidth - 2 * x
            spacing: Kirigami.Units.gridUnit

            PlainLabel {
                visible: text !== ""
                text: list.service.failure
                color: Kirigami.Theme.negativeTextColor
            }

            PlainLabel {
                visible: text !== "" && list.showsControls
                text: list.session.problems
                color: Kirigami.Theme.neutralTextColor
            }

            SessionControls {
                visible: !empty && list.showsControls
                session: list.session
            }

            Repeater {
                model: list.service.paths

                MonitorControls {
                    required property string modelData
                    visible: list.showsControls
                    service: list.service
                    session: list.session
                    path: modelData
                    onDetailsWanted: list.detailed = path
                }
            }

            Loader {
                Layout.fillWidth: true
                active: !!list.facts
                visible: active
                sourceComponent: MonitorDetails {
                    facts: list.facts
                    onClosed: list.detailed = ""
                }
            }
        }
    }

    PlasmaExtras.PlaceholderMessage {
        anchors.centerIn: parent
        width: parent.width - Kirigami.Units.gridUnit * 4
        visible: list.service.paths.length === 0
        iconName: "video-display"
        // qmllint disable unqualified
        text: list.service.missing ? i18n("The edidd service is not running") : i18n("No monitor is connected")
        // qmllint enable unqualified
    }
}
