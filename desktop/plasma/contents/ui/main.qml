// Plasma registers its module only at run time, so qmllint cannot know it.
// qmllint disable import unresolved-type missing-property unqualified
pragma ComponentBehavior: Bound

import org.kde.plasma.plasmoid

PlasmoidItem {
    id: root

    Plasmoid.icon: "video-display-symbolic"

    fullRepresentation: MonitorList {
        // On the desktop the widget is always open, whatever "expanded" says.
        service: Service {
            active: root.expanded || !root.compactRepresentationItem?.visible
        }
    }
}
