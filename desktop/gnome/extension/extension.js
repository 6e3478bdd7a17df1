import {Extension, gettext as _} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';

import {Keys} from './keys.js';
import {QuickSettings} from './quickSettings.js';
import {Service} from './service.js';
import {Session} from './session.js';

// A dragged slider fails many times in the same way.
const QUIET_MS = 10000;

/** Everything that the extension adds to the shell. */
class Controls {
    #service = new Service(() => this.#update(), message => this.#complain(message));
    #session = new Session(() => this.#update(), message => this.#complain(message));
    #complaint = {message: '', at: 0};
    #quickSettings;
    #keys;

    /** @param {Extension} extension */
    constructor(extension) {
        this.#quickSettings = new QuickSettings(this.#service, this.#session, () => extension.openPreferences());
        this.#keys = new Keys(this.#service, extension.getSettings());
    }

    destroy() {
        this.#service.destroy();
        this.#session.destroy();
        this.#keys.destroy();
        this.#quickSettings.destroy();
    }

    #update() {
        this.#quickSettings.update();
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
        this.#controls = new Controls(this);
    }

    disable() {
        this.#controls?.destroy();
        this.#controls = null;
    }
}
