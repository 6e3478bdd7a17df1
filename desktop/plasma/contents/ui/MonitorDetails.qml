pragma ComponentBehavior: Bound

import QtQuick
import QtQuick.Layouts
import org.kde.kirigami as Kirigami
import org.kde.plasma.components as PlasmaComponents

ColumnLayout {
    id: page

    required property var facts

    signal closed

    function formatMode(mode: var): string {
        const [width, height, millihertz, interlaced] = mode;
        return `${width} × ${height}${interlaced ? "i" : ""}, ${Number((millihertz / 1000).toFixed(2))} Hz`;
    }

    // The titles and values of what is known.
    function details(): var {
        const [width, height] = facts.SizeMm;
        const [slowest, fastest] = facts.VariableRefresh;
        // qmllint disable unqualified
        return [
            [i18n("Connector"), facts.Connector],
            [i18n("Size"), width ? `${(Math.hypot(width, height) / 25.4).toFixed(1)}″, ${width} × ${height} mm` : ""],
            [i18n("Preferred mode"), facts.PreferredMode[0] ? formatMode(facts.PreferredMode) : ""],
            [i18n("Variable refresh"), fastest ? `${slowest}–${fastest} Hz` : ""],
            [i18n("HDR"), facts.HdrFormats.join(", ").toUpperCase() || i18n("None")],
            [i18n("Serial number"), facts.Serial],
            [i18n("Control"), facts.ControlAdvice],
            [i18n("Modes"), facts.Modes.map(formatMode).join("\n")]
        ].filter(row => row[1]);
        // qmllint enable unqualified
    }

    readonly property var rows: facts ? details() : []

    RowLayout {
        PlasmaComponents.ToolButton {
            text: i18n("Back") // qmllint disable unqualified
            icon.name: "go-previous-symbolic"
            onClicked: page.closed()
        }
        PlainLabel {
            text: page.facts?.DisplayName ?? ""
            font.bold: true
        }
    }

    Repeater {
        model: page.rows.length

        RowLayout {
            id: row

            required property int index

            PlainLabel {
                Layout.alignment: Qt.AlignTop
                Layout.fillWidth: false
                Layout.preferredWidth: Kirigami.Units.gridUnit * 7
                opacity: 0.7
                text: page.rows[row.index]?.[0] ?? ""
            }
            PlainLabel {
                text: page.rows[row.index]?.[1] ?? ""
            }
        }
    }
}
