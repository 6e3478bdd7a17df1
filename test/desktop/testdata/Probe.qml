// Added to the widget by the test. It keeps it open, and logs each change of the
// visible texts, sliders, switches and icon buttons, with their places on the screen.

import QtQuick
import QtQuick.Templates as Templates

Item {
    id: root

    required property var widget

    // What the test knows an item by, or nothing.
    function describe(item) {
        if (!item.visible)
            return "";
        if (item.stepSize)
            return "slider " + item.value;
        if (item instanceof Templates.Switch)
            return item.checked ? "switch on" : "switch off";
        if (item instanceof Templates.AbstractButton)
            return item.display === Templates.AbstractButton.IconOnly ? item.text : "";
        // A text that could be taken for markup is left out, so that a test which waits for it fails.
        const plain = item.textFormat === Text.PlainText || !/[<&]/.test(item.text);
        return item instanceof Text && plain ? item.text : "";
    }

    function visit(item, found) {
        const text = describe(item);
        if (text) {
            const corner = item.mapToGlobal(0, item.height / 2);
            found.push({text, x: Math.round(corner.x), y: Math.round(corner.y)});
        }
        Array.from(item.children).forEach(child => visit(child, found));
        return found;
    }

    Timer {
        property string shown
        // What the last look found. Only what two looks agree on is logged, since a
        // new item is there before the layout has made room for it.
        property string seen

        interval: 100
        repeat: true
        running: true
        onShownChanged: console.warn("SHOWN", shown)
        onTriggered: {
            root.widget.expanded = true;
            if (!root.widget.fullRepresentationItem)
                return;
            const now = JSON.stringify(root.visit(root.widget.fullRepresentationItem, []));
            if (now === seen)
                shown = now;
            seen = now;
        }
    }
}
