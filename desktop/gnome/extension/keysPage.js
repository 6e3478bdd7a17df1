// The settings window's page for the brightness keys and the extension's own shortcuts.

import Adw from 'gi://Adw';
import Gio from 'gi://Gio';
import Gtk from 'gi://Gtk';

import {gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {choiceField, plain} from './rows.js';
import {recordShortcut} from './shortcutRecorder.js';

/** @param {string} shortcut as it is stored, such as "<Control>Up" */
function shortcutLabel(shortcut) {
    const [valid, key, modifiers] = Gtk.accelerator_parse(shortcut);
    return valid ? Gtk.accelerator_get_label(key, modifiers ?? 0) : shortcut;
}

/**
 * @param {Gtk.Window} window
 * @param {Gio.Settings} settings
 * @param {string} key
 * @param {string} title
 */
function shortcutRow(window, settings, key, title) {
    const row = plain(new Adw.ActionRow({activatable: true}), title);
    row.connect('activated', () => recordShortcut(window, title, shortcuts => settings.set_strv(key, shortcuts)));

    const reset = new Gtk.Button({
        icon_name: 'edit-undo-symbolic', tooltip_text: _('Reset'), valign: Gtk.Align.CENTER, css_classes: ['flat'],
    });
    reset.connect('clicked', () => settings.reset(key));
    row.add_suffix(reset);
    row.add_suffix(new Gtk.Image({icon_name: 'document-edit-symbolic'}));

    const show = () => {
        row.subtitle = settings.get_strv(key).map(shortcutLabel).join(', ') || _('Disabled');
        reset.visible = settings.get_user_value(key) !== null;
    };
    settings.connect(`changed::${key}`, show);
    show();
    return row;
}

/** @param {Gio.Settings} settings */
function targetRow(settings) {
    /** @type {[string, string][]} */
    const choices = [['all', _('All monitors')], ['pointer', _('The one under the pointer')]];
    const field = choiceField(_('Keys change'), choices, target => settings.set_string('key-target', target));
    const show = () => field.show(settings.get_string('key-target'));
    settings.connect('changed::key-target', show);
    show();
    return field.row;
}

/**
 * @param {Gtk.Window} window
 * @param {Gio.Settings} settings
 */
export function keysPage(window, settings) {
    const step = plain(Adw.SpinRow.new_with_range(1, 50, 1), _('Step in percent'));
    settings.bind('step', step, 'value', Gio.SettingsBindFlags.DEFAULT);
    const keys = new Adw.PreferencesGroup({
        title: _('Brightness keys'),
        description: _('They change the external monitors while no built-in display is on.'),
    });
    keys.add(targetRow(settings));
    keys.add(step);

    const shortcuts = new Adw.PreferencesGroup({
        title: _('Shortcuts'),
        description: _('They do the same, also while a built-in display is on.'),
    });
    shortcuts.add(shortcutRow(window, settings, 'edidd-brightness-up', _('Brighter')));
    shortcuts.add(shortcutRow(window, settings, 'edidd-brightness-down', _('Darker')));

    const page = new Adw.PreferencesPage({name: 'keys', title: _('Keys'), icon_name: 'input-keyboard-symbolic'});
    page.add(keys);
    page.add(shortcuts);
    return page;
}
