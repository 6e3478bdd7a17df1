// Monitor text goes only into rows with use_markup off; a group's title would take markup.

import Adw from 'gi://Adw';
import Gio from 'gi://Gio';
import Gtk from 'gi://Gtk';

import {ExtensionPreferences, gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {Service} from './service.js';

/** @import {Facts, Mode} from './service.js' */

const MM_PER_INCH = 25.4;

/** @param {Mode} mode */
function formatMode([width, height, millihertz, interlaced]) {
    return `${width} × ${height}${interlaced ? 'i' : ''}, ${Number((millihertz / 1000).toFixed(2))} Hz`;
}

/**
 * @param {Facts} facts
 * @returns {[string, string][]} the titles and values of what is known
 */
function details(facts) {
    const [width, height] = facts.SizeMm;
    const [slowest, fastest] = facts.VariableRefresh;
    /** @type {[string, string][]} */
    const all = [
        [_('Size'), width ? `${(Math.hypot(width, height) / MM_PER_INCH).toFixed(1)}″, ${width} × ${height} mm` : ''],
        [_('Preferred mode'), facts.PreferredMode[0] ? formatMode(facts.PreferredMode) : ''],
        [_('Variable refresh'), fastest ? `${slowest}–${fastest} Hz` : ''],
        [_('HDR'), facts.HdrFormats.join(', ').toUpperCase() || _('None')],
        [_('Serial number'), facts.Serial],
        [_('Control'), facts.ControlAdvice],
        [_('Modes'), facts.Modes.map(formatMode).join('\n')],
    ];
    return all.filter(([, value]) => value);
}

/**
 * @template {Adw.ActionRow | Adw.ExpanderRow} Row
 * @param {Row} row
 * @param {string} title
 * @param {string} subtitle
 */
function plain(row, title, subtitle) {
    row.use_markup = false; // before the text, which would else be parsed once
    row.title = title;
    row.subtitle = subtitle;
    return row;
}

/** @param {Adw.PreferencesWindow} window */
function monitorsPage(window) {
    const page = new Adw.PreferencesPage({title: _('Monitors'), icon_name: 'video-display-symbolic'});
    let group = new Adw.PreferencesGroup();
    let shown = '';
    page.add(group);
    const service = new Service(() => {
        const monitors = service.monitors.map(({facts}) => facts);
        const next = JSON.stringify([service.running, monitors.map(facts => [facts.DisplayName, facts.Connector, details(facts)])]);
        if (next === shown)
            return;
        shown = next;
        page.remove(group);
        group = new Adw.PreferencesGroup();
        page.add(group);
        if (monitors.length === 0)
            group.description = service.running ? _('No monitor is connected') : _('The edidd service is not running');
        for (const facts of monitors) {
            const row = plain(new Adw.ExpanderRow({expanded: facts === monitors[0]}), facts.DisplayName, facts.Connector);
            for (const [title, value] of details(facts))
                row.add_row(plain(new Adw.ActionRow({subtitle_selectable: true, css_classes: ['property']}), title, value));
            group.add(row);
        }
    }, () => {});
    window.connect('close-request', () => {
        service.destroy();
        return false;
    });
    return page;
}

/**
 * @param {Gio.Settings} settings
 * @param {string} key
 * @param {string} title
 */
function shortcutRow(settings, key, title) {
    const row = new Adw.EntryRow({title, text: settings.get_strv(key).join(' '), show_apply_button: true});
    row.connect('apply', () => {
        const shortcuts = row.text.split(' ').filter(Boolean);
        if (shortcuts.every(shortcut => Gtk.accelerator_parse(shortcut)[0])) {
            settings.set_strv(key, shortcuts);
            row.remove_css_class('error');
        } else {
            row.add_css_class('error');
        }
    });
    return row;
}

/** @param {Gio.Settings} settings */
function shortcutsPage(settings) {
    const group = new Adw.PreferencesGroup({description: _('These change all external monitors. Separate shortcuts with spaces.')});
    group.add(shortcutRow(settings, 'edidd-brightness-up', _('Brighter')));
    group.add(shortcutRow(settings, 'edidd-brightness-down', _('Darker')));
    const step = Adw.SpinRow.new_with_range(1, 50, 1);
    step.title = _('Step in percent');
    settings.bind('step', step, 'value', Gio.SettingsBindFlags.DEFAULT);
    group.add(step);
    const page = new Adw.PreferencesPage({title: _('Shortcuts'), icon_name: 'input-keyboard-symbolic'});
    page.add(group);
    return page;
}

export default class MonitorControlsPreferences extends ExtensionPreferences {
    /** @param {Adw.PreferencesWindow} window */
    async fillPreferencesWindow(window) {
        window.add(monitorsPage(window));
        window.add(shortcutsPage(this.getSettings()));
    }
}
