// A window that records a shortcut when it is pressed.
//
// It does not inhibit the desktop's shortcuts. One that is in use therefore never
// arrives here, and cannot be given a second meaning.

import Adw from 'gi://Adw';
import Gdk from 'gi://Gdk';
import Gtk from 'gi://Gtk';

import {gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

// The keysyms of media keys, such as XF86Launch5, start here.
const FIRST_MEDIA_KEY = 0x1008ff00;

/**
 * Whether a combination can be a shortcut without getting in the way of typing.
 *
 * @param {number} key
 * @param {Gdk.ModifierType} modifiers
 */
function isUsable(key, modifiers) {
    const hasCommandModifier = (modifiers & ~Gdk.ModifierType.SHIFT_MASK) !== 0;
    const isFunctionKey = key >= Gdk.KEY_F1 && key <= Gdk.KEY_F35;
    const isMediaKey = key >= FIRST_MEDIA_KEY;
    return Gtk.accelerator_valid(key, modifiers) && (hasCommandModifier || isFunctionKey || isMediaKey);
}

/**
 * @param {Gtk.Window} parent
 * @param {string} title
 * @param {(shortcuts: string[]) => void} recorded gets the one shortcut, or none; it is not called on Escape
 */
export function recordShortcut(parent, title, recorded) {
    const view = new Adw.ToolbarView({
        content: new Adw.StatusPage({
            icon_name: 'input-keyboard-symbolic',
            title: _('Press the new shortcut'),
            description: _('It must not be in use. Escape cancels, and Backspace removes the shortcut.'),
            css_classes: ['compact'],
        }),
    });
    view.add_top_bar(new Adw.HeaderBar());
    const window = new Adw.Window({title, content: view, transient_for: parent, modal: true, default_width: 400, default_height: 320});

    const keys = new Gtk.EventControllerKey({propagation_phase: Gtk.PropagationPhase.CAPTURE});
    keys.connect('key-pressed', (_keys, keyval, _keycode, state) => {
        const key = Gdk.keyval_to_lower(keyval);
        const modifiers = state & Gtk.accelerator_get_default_mod_mask();
        if (modifiers === 0 && key === Gdk.KEY_Escape) {
            window.close();
        } else if (modifiers === 0 && key === Gdk.KEY_BackSpace) {
            recorded([]);
            window.close();
        } else if (isUsable(key, modifiers)) {
            recorded([Gtk.accelerator_name(key, modifiers)]);
            window.close();
        }
        return Gdk.EVENT_STOP;
    });
    window.add_controller(keys);
    window.present();
}
