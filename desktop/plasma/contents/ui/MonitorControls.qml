pragma ComponentBehavior: Bound

import QtQuick
import QtQuick.Layouts
import org.kde.kirigami as Kirigami
import org.kde.plasma.components as PlasmaComponents

ColumnLayout {
    id: item

    required property Service service
    required property string path
    readonly property var monitor: service.monitors[path]
    readonly property var controls: monitor?.controls

    signal detailsWanted

    component Title: PlasmaComponents.Label {
        Layout.preferredWidth: Kirigami.Units.gridUnit * 5
        elide: Text.ElideRight
    }

    component Level: RowLayout {
        id: row

        required property string level
        required property string title

        visible: (item.controls?.[level] ?? -1) >= 0

        Title {
            text: row.title
        }
        PlasmaComponents.Slider {
            id: slider

            // Each new list puts the slider right, also after a request that failed.
            readonly property var shown: item.controls
            onShownChanged: if (!pressed) value = shown?.[row.level] ?? 0

            Layout.fillWidth: true
            Accessible.name: row.title
            to: 100
            stepSize: 1
            onMoved: item.service.setLevel(item.path, row.level, Math.round(value))
        }
        PlasmaComponents.Label {
            Layout.preferredWidth: Kirigami.Units.gridUnit * 2
            horizontalAlignment: Text.AlignRight
            text: i18n("%1%", Math.round(slider.value)) // qmllint disable unqualified
        }
    }

    RowLayout {
        Kirigami.Icon {
            implicitWidth: Kirigami.Units.iconSizes.smallMedium
            implicitHeight: implicitWidth
            source: "video-display-symbolic"
        }
        PlainLabel {
            text: item.monitor?.facts.DisplayName ?? ""
            font.bold: true
        }
        PlasmaComponents.ToolButton {
            text: i18n("Details") // qmllint disable unqualified
            icon.name: "documentinfo-symbolic"
            onClicked: item.detailsWanted()
        }
    }
    Level {
        level: "Brightness"
        title: i18n("Brightness") // qmllint disable unqualified
    }
    Level {
        level: "Contrast"
        title: i18n("Contrast") // qmllint disable unqualified
    }
    Level {
        level: "Volume"
        title: i18n("Volume") // qmllint disable unqualified
    }
    RowLayout {
        id: inputs

        // As one string, so that the buttons last until the list changes.
        readonly property string names: item.controls?.Inputs.join("\n") ?? ""

        visible: names !== ""

        Title {
            text: i18n("Input") // qmllint disable unqualified
        }
        Flow {
            Layout.fillWidth: true

            Repeater {
                model: inputs.names.split("\n")

                PlasmaComponents.ToolButton {
                    id: button

                    required property string modelData

                    Accessible.name: modelData
                    checked: modelData === item.controls?.Input
                    contentItem: PlainLabel {
                        text: button.modelData.replace(/^(hdmi|dvi|vga)-\d$/, name => name.toUpperCase()).replace(/^displayport/, "DisplayPort")
                    }
                    onClicked: item.service.setInput(item.path, modelData)
                }
            }
        }
    }
}
