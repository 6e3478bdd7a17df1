// Plasma registers its module only at run time, so qmllint cannot know it.
// qmllint disable import unresolved-type missing-property unqualified
import org.kde.plasma.plasmoid

PlasmoidItem {
    id: root

    Plasmoid.icon: "video-display-symbolic"
    fullRepresentation: MonitorList {}
}
