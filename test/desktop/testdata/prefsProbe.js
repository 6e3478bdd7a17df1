// Runs the shell's service for extensions' settings windows, with a D-Bus method beside it that looks into them.
/* global imports */

import Gio from 'gi://Gio';

const INTERFACE = `<node><interface name="test.Probe"><method name="Eval">
    <arg type="s" direction="in"/><arg type="s" direction="out"/>
</method></interface></node>`;

function all(widget) {
    const widgets = [widget];
    for (let child = widget.get_first_child(); child; child = child.get_next_sibling())
        widgets.push(...all(child));
    return widgets;
}

const focused = () => imports.gi.Gtk.Window.list_toplevels().find(window => window.is_active);
const visible = () => all(focused()).filter(widget => widget.get_mapped());
// A label gives its text as it is drawn, so markup that was interpreted shows here.
const describe = widget => widget instanceof imports.gi.Gtk.Label || widget instanceof imports.gi.Gtk.Text ? widget.get_text() : '';

// Where a popover is within its window. Each has a surface of its own, with a margin for the shadow.
function popoverOrigin(popover) {
    const surface = popover.get_surface();
    const [popoverLeft, popoverTop] = popover.get_surface_transform();
    const [windowLeft, windowTop] = focused().get_surface_transform();
    return [surface.get_position_x() + popoverLeft - windowLeft, surface.get_position_y() + popoverTop - windowTop];
}

globalThis.probe = {
    shown: () => visible().map(describe).filter(Boolean).join('|'),
    find: text => visible().find(widget => describe(widget) === text),
    // The first widget of a GTK type in the row that shows a text.
    beside(text, type) {
        const row = this.find(text).get_ancestor(imports.gi.Gtk.ListBoxRow);
        return all(row).find(widget => widget instanceof imports.gi.Gtk[type] && widget.get_mapped());
    },
    // The middle of a widget within its window, once the pointer would hit it there.
    middle(widget) {
        const {Gtk} = imports.gi;
        const native = widget.get_native();
        if (native === focused())
            widget.get_ancestor(Gtk.Viewport)?.scroll_to(widget, null);
        const [, bounds] = widget.compute_bounds(native);
        const {x, y} = bounds.get_center();
        const hit = native.pick(x, y, Gtk.PickFlags.NON_TARGETABLE);
        if (hit !== widget && !hit?.is_ancestor(widget))
            return null;
        const [left, top] = native === focused() ? [0, 0] : popoverOrigin(native);
        return [Math.round(left + x), Math.round(top + y)];
    },
    // Whether the pointer is on a widget, or on the control that it labels.
    hovered(widget) {
        const {Gtk} = imports.gi;
        const control = widget.get_ancestor(Gtk.Button) ?? widget.get_ancestor(Gtk.ListBoxRow) ?? widget;
        // A choice in an open list has the list's row above it, which the pointer is on before the list is drawn.
        const candidates = control.get_native() === widget.get_native() ? [widget, control] : [widget];
        return candidates.some(each => each.get_state_flags() & Gtk.StateFlags.PRELIGHT);
    },
    // A choice in the open list of a row.
    choice(title, text) {
        return all(this.beside(title, 'Popover')).find(widget => describe(widget) === text);
    },
    toast: () => visible().filter(widget => widget.get_css_name() === 'toast').flatMap(all).map(describe).join(''),
    setStyle(style) {
        imports.gi.Gtk.Settings.get_default().gtk_cursor_blink = false; // or the picture would not settle
        const {ColorScheme, StyleManager} = imports.gi.Adw;
        StyleManager.get_default().color_scheme = style === 'dark' ? ColorScheme.FORCE_DARK : ColorScheme.FORCE_LIGHT;
    },
};

const exported = Gio.DBusExportedObject.wrapJSObject(INTERFACE, {
    Eval(code) {
        try {
            return String(eval(code));
        } catch (error) {
            return String(error);
        }
    },
});
exported.export(Gio.DBus.session, '/test/Probe');
globalThis.exportedProbe = exported; // keeps it from the garbage collector

imports.package.init({name: 'gnome-shell', prefix: '/usr', libdir: '/usr/lib'});
const {main} = await import(`${imports.package.moduledir}/main.js`);
await main([]);
