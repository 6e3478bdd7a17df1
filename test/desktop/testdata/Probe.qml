// Added to the widget by the test. It keeps it open, and logs each change of the
// visible texts and sliders, with their places on the screen.

import QtQuick

Item {
    id: root

    required property var widget

    function visit(item, found) {
        const plain = item.textFormat === Text.PlainText || !/[<&]/.test(item.text);
        const text = !item.visible ? "" : item.stepSize ? "slider " + item.value : item instanceof Text && plain ? item.text : "";
        if (text) {
            const corner = item.mapToGlobal(0, item.height / 2);
            found.push({text, x: Math.round(corner.x), y: Math.round(corner.y)});
        }
        Array.from(item.children).forEach(child => visit(child, found));
        return found;
    }

    Timer {
        property string shown

        interval: 100
        repeat: true
        running: true
        onShownChanged: console.warn("SHOWN", shown)
        onTriggered: {
            root.widget.expanded = true;
            if (root.widget.fullRepresentationItem)
                shown = JSON.stringify(root.visit(root.widget.fullRepresentationItem, []));
        }
    }
}
