// Steps the brightness on the extension's shortcuts and on the ordinary keys, and shows the level.

import Gio from 'gi://Gio';
import Meta from 'gi://Meta';
import Shell from 'gi://Shell';

import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {takeOrdinaryKeys} from './ordinaryKeys.js';

/** @import {ControlledMonitor, Service} from './service.js' */

const SHORTCUTS = {'edidd-brightness-up': 1, 'edidd-brightness-down': -1};
const NO_SCREEN = -1;
const ALL_SCREENS = -1;

/**
 * @param {ControlledMonitor} monitor
 * @returns {number} the shell's index of the screen that the monitor shows, or NO_SCREEN
 */
function screenOf({facts}) {
    const manager = global.backend.get_monitor_manager();
    const screen = manager.get_monitor_for_connector(facts.Connector);
    if (screen !== NO_SCREEN)
        return screen;
    // What the kernel calls HDMI-A-1, mutter calls HDMI-1.
    return manager.get_monitor_for_connector(facts.Connector.replace('HDMI-A-', 'HDMI-'));
}

/**
 * @param {number} screen an index, or ALL_SCREENS
 * @param {number} percent
 */
function showLevel(screen, percent) {
    const osd = /** @type {any} */ (Main.osdWindowManager);
    const icon = new Gio.ThemedIcon({name: 'display-brightness-symbolic'});
    const level = percent / 100;
    if (!osd.showOne) // up to GNOME 48
        osd.show(screen, icon, null, level, 1);
    else if (screen === ALL_SCREENS)
        osd.showAll(icon, null, level, 1);
    else
        osd.showOne(screen, icon, null, level, 1);
}

export class Keys {
    #service;
    #settings;
    #giveBackOrdinaryKeys;

    /**
     * @param {Service} service
     * @param {Gio.Settings} settings
     */
    constructor(service, settings) {
        this.#service = service;
        this.#settings = settings;
        for (const [name, direction] of Object.entries(SHORTCUTS))
            Main.wm.addKeybinding(name, settings, Meta.KeyBindingFlags.NONE, Shell.ActionMode.ALL, () => this.#step(direction));
        this.#giveBackOrdinaryKeys = takeOrdinaryKeys(direction => this.#step(direction));
    }

    destroy() {
        this.#giveBackOrdinaryKeys();
        for (const name of Object.keys(SHORTCUTS))
            Main.wm.removeKeybinding(name);
    }

    /** @returns {{monitors: ControlledMonitor[], screen: number}} what a key changes, and where that is shown */
    #target() {
        const monitors = this.#service.dimmable;
        // Some drivers name connectors in their own way. Then all monitors change, rather than none.
        const canLocate = monitors.some(monitor => screenOf(monitor) !== NO_SCREEN);
        if (this.#settings.get_string('key-target') === 'all' || !canLocate)
            return {monitors, screen: ALL_SCREENS};
        const screen = global.display.get_current_monitor();
        return {monitors: monitors.filter(monitor => screenOf(monitor) === screen), screen};
    }

    /**
     * @param {number} direction 1 or -1
     * @returns {boolean} whether there was a monitor to change
     */
    #step(direction) {
        const {monitors, screen} = this.#target();
        if (monitors.length === 0)
            return false;
        const delta = direction * this.#settings.get_int('step');
        let sum = 0;
        for (const {path, controls} of monitors) {
            const percent = Math.max(0, Math.min(100, controls.Brightness + delta));
            this.#service.set(path, 'Brightness', percent);
            sum += percent;
        }
        showLevel(screen, sum / monitors.length);
        return true;
    }
}
