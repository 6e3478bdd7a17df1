// The automatic mode in Quick Settings, with the profiles in its menu. Their names go only into labels.

import Gio from 'gi://Gio';

import {gettext as _} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as PopupMenu from 'resource:///org/gnome/shell/ui/popupMenu.js';
import {QuickMenuToggle} from 'resource:///org/gnome/shell/ui/quickSettings.js';

import {MenuSwitch} from './menuSwitch.js';

/** @import {Session} from './session.js' */

// The menu does not scroll. The settings window lists all profiles.
const MOST_PROFILES = 8;

export class AutomaticToggle {
    actor = new QuickMenuToggle({
        title: _('Monitors'),
        gicon: new Gio.ThemedIcon({name: 'video-display-symbolic'}),
        visible: false,
    });

    #followPanel;
    #profiles = new PopupMenu.PopupMenuSection();
    #listedProfiles = '';
    #session;

    /**
     * @param {Session} session
     * @param {() => void} openSettings
     */
    constructor(session, openSettings) {
        this.#session = session;
        this.actor.connect('clicked', () => session.setAutomatic(!this.actor.checked));
        this.#followPanel = new MenuSwitch(_('Follow the built-in display'), on => session.setFollowsPanel(on));

        const menu = this.actor.menu;
        menu.setHeader('video-display-symbolic', _('Monitors'));
        menu.addMenuItem(this.#followPanel.item);
        menu.addMenuItem(this.#profiles);
        menu.addMenuItem(new PopupMenu.PopupSeparatorMenuItem());
        menu.addAction(_('Monitor Settings'), openSettings);
    }

    destroy() {
        this.actor.menu.destroy();
        this.actor.destroy();
    }

    /** @param {boolean} hasMonitors whether any monitor can be controlled */
    update(hasMonitors) {
        const state = this.#session.state;
        if (!state || !hasMonitors) {
            this.actor.menu.close();
            this.actor.hide();
            return;
        }
        this.actor.show();
        this.actor.checked = state.Automatic;
        this.actor.subtitle = state.Automatic ? _('Automatic') : _('Manual');
        this.#followPanel.item.visible = state.Sources.includes('panel');
        this.#followPanel.show(this.#session.followsPanel);
        this.#updateProfiles(state.Profiles.map(([name]) => name));
    }

    /** @param {string[]} names */
    #updateProfiles(names) {
        const listed = JSON.stringify(names);
        if (listed === this.#listedProfiles)
            return;
        this.#listedProfiles = listed;
        this.#profiles.removeAll();
        if (names.length > 0)
            this.#profiles.addMenuItem(new PopupMenu.PopupSeparatorMenuItem(_('Profiles')));
        for (const name of names.slice(0, MOST_PROFILES))
            this.#profiles.addAction(name, () => this.#session.applyProfile(name));
    }
}
