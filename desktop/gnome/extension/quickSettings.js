// Decides which items Quick Settings shows, and where.

import Gio from 'gi://Gio';

import {gettext as _} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';
import {QuickToggle} from 'resource:///org/gnome/shell/ui/quickSettings.js';

import {AllMonitorsItem} from './allMonitorsItem.js';
import {AutomaticToggle} from './automaticToggle.js';
import {MonitorItem} from './monitorItem.js';

/** @import {Service} from './service.js' */
/** @import {Session} from './session.js' */

const HALF_WIDTH = 1;
const FULL_WIDTH = 2;
// More monitors than this are folded into one slider.
const MOST_SLIDERS = 2;

export class QuickSettings {
    #menu = Main.panel.statusArea.quickSettings.menu;
    /** By the monitor's object path. @type {Map<string, MonitorItem>} */
    #items = new Map();
    #missing = new QuickToggle({
        title: _('Monitors'),
        subtitle: _('The edidd service is not running'),
        gicon: new Gio.ThemedIcon({name: 'dialog-warning-symbolic'}),
        reactive: false,
        visible: false,
    });

    #all;
    #automatic;
    #openHandler;
    #service;
    #session;

    /**
     * @param {Service} service
     * @param {Session} session
     * @param {() => void} openSettings
     */
    constructor(service, session, openSettings) {
        this.#service = service;
        this.#session = session;
        this.#all = new AllMonitorsItem(service, () => this.update());
        this.#automatic = new AutomaticToggle(session, () => {
            Main.overview.hide();
            Main.panel.closeQuickSettings();
            openSettings();
        });
        this.#menu.addItem(this.#all.actor, FULL_WIDTH);
        this.#menu.addItem(this.#automatic.actor, HALF_WIDTH);
        this.#menu.addItem(this.#missing, FULL_WIDTH);
        this.#openHandler = this.#menu.connect('open-state-changed', (_menu, open) => {
            if (open) {
                this.#arrange();
                service.refresh();
            }
            return false;
        });
    }

    destroy() {
        this.#menu.disconnect(this.#openHandler);
        for (const item of this.#items.values())
            item.destroy();
        this.#all.destroy();
        this.#automatic.destroy();
        this.#missing.destroy();
    }

    update() {
        const monitors = this.#service.controlled;
        this.#matchItems(monitors.map(monitor => monitor.path));
        this.#missing.visible = this.#service.running === false;
        this.#automatic.update(monitors.length > 0);

        const grouped = monitors.length > MOST_SLIDERS;
        this.#all.actor.visible = grouped;
        this.#all.update();
        for (const monitor of monitors) {
            const item = /** @type {MonitorItem} */ (this.#items.get(monitor.path));
            item.update(monitor, this.#session.state?.InputNames[monitor.facts.Id] ?? {});
            item.actor.visible = !grouped || this.#all.unfolded;
            if (!item.actor.visible)
                item.actor.menu.close();
        }
    }

    /**
     * Adds and removes items until there is one for each path.
     *
     * @param {string[]} paths
     */
    #matchItems(paths) {
        for (const [path, item] of this.#items) {
            if (!paths.includes(path)) {
                item.destroy();
                this.#items.delete(path);
            }
        }
        for (const path of paths) {
            if (!this.#items.has(path)) {
                const item = new MonitorItem(this.#service, path);
                this.#items.set(path, item);
                this.#menu.addItem(item.actor, FULL_WIDTH);
                this.#arrange();
            }
        }
    }

    /** Moves the items among the shell's own sliders and toggles, which it adds some time after it starts. */
    #arrange() {
        const shellItems = /** @type {any} */ (Main.panel.statusArea.quickSettings);
        const brightness = shellItems._brightness?.quickSettingsItems[0];
        const darkStyle = shellItems._darkMode?.quickSettingsItems[0];
        const grid = brightness?.get_parent();
        if (!grid)
            return;
        grid.set_child_below_sibling(this.#all.actor, brightness);
        for (const {path} of this.#service.controlled) {
            const item = this.#items.get(path);
            if (item)
                grid.set_child_below_sibling(item.actor, brightness);
        }
        if (darkStyle)
            grid.set_child_above_sibling(this.#automatic.actor, darkStyle);
    }
}
