import Gio from 'gi://Gio';
import Meta from 'gi://Meta';
import Shell from 'gi://Shell';

import {Extension, gettext as _} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';
import {QuickToggle} from 'resource:///org/gnome/shell/ui/quickSettings.js';

import {MonitorItem} from './monitorItem.js';
import {Service} from './service.js';

const SHORTCUTS = {'edidd-brightness-up': 1, 'edidd-brightness-down': -1};
const FULL_WIDTH = 2;
// A dragged slider fails many times in the same way.
const QUIET_MS = 10000;

/** Everything that the extension adds to the shell. */
class Controls {
    #service = new Service(() => this.#update(), message => this.#complain(message));
    #menu = Main.panel.statusArea.quickSettings.menu;
    /** @type {Map<string, MonitorItem>} */
    #items = new Map();
    #missing = new QuickToggle({
        title: _('Monitors'),
        subtitle: _('The edidd service is not running'),
        gicon: new Gio.ThemedIcon({name: 'dialog-warning-symbolic'}),
        reactive: false,
        visible: false,
    });

    #complaint = {message: '', at: 0};
    #opened;

    /** @param {Gio.Settings} settings */
    constructor(settings) {
        this.#menu.addItem(this.#missing, FULL_WIDTH);
        this.#opened = this.#menu.connect('open-state-changed', (_menu, open) => {
            if (open) {
                this.#arrange();
                this.#service.refresh();
            }
            return false;
        });
        for (const [key, direction] of Object.entries(SHORTCUTS)) {
            Main.wm.addKeybinding(key, settings, Meta.KeyBindingFlags.NONE, Shell.ActionMode.ALL,
                () => this.#step(direction * settings.get_int('step')));
        }
    }

    destroy() {
        this.#service.destroy();
        Object.keys(SHORTCUTS).forEach(key => Main.wm.removeKeybinding(key));
        this.#menu.disconnect(this.#opened);
        this.#items.forEach(item => item.destroy());
        this.#missing.destroy();
    }

    /** Moves the items up to the shell's own sliders, which it adds some time after it starts. */
    #arrange() {
        const sibling = Main.panel.statusArea.quickSettings._brightness?.quickSettingsItems[0];
        for (const {path} of this.#service.monitors) {
            const item = this.#items.get(path);
            if (item)
                sibling?.get_parent()?.set_child_below_sibling(item.actor, sibling);
        }
    }

    #update() {
        this.#missing.visible = this.#service.running === false;
        const gone = new Map(this.#items);
        for (const {path, facts, controls} of this.#service.monitors) {
            if (!controls)
                continue;
            const item = this.#items.get(path) ?? new MonitorItem(this.#service, path);
            if (!gone.delete(path)) {
                this.#items.set(path, item);
                this.#menu.addItem(item.actor, FULL_WIDTH);
                this.#arrange();
            }
            item.update(facts, controls);
        }
        for (const [path, item] of gone) {
            item.destroy();
            this.#items.delete(path);
        }
    }

    /** @param {number} delta */
    #step(delta) {
        const levels = [];
        for (const {path, controls} of this.#service.monitors) {
            if (controls && controls.Brightness >= 0) {
                const percent = Math.max(0, Math.min(100, controls.Brightness + delta));
                this.#service.set(path, 'Brightness', percent);
                levels.push(percent / 100);
            }
        }
        if (levels.length === 0)
            return;
        const icon = new Gio.ThemedIcon({name: 'display-brightness-symbolic'});
        const mean = levels.reduce((sum, level) => sum + level) / levels.length;
        if (Main.osdWindowManager.showAll) // since GNOME 49
            Main.osdWindowManager.showAll(icon, null, mean, 1);
        else
            Main.osdWindowManager.show(-1, icon, null, mean, 1);
    }

    /** @param {string} message */
    #complain(message) {
        if (message !== this.#complaint.message || Date.now() - this.#complaint.at > QUIET_MS)
            Main.notify(_('The monitor could not be changed'), message);
        this.#complaint = {message, at: Date.now()};
    }
}

export default class MonitorControlsExtension extends Extension {
    /** @type {Controls | null} */
    #controls = null;

    enable() {
        this.#controls = new Controls(this.getSettings());
    }

    disable() {
        this.#controls?.destroy();
        this.#controls = null;
    }
}
