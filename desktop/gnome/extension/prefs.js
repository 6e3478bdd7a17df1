import Adw from 'gi://Adw';

import {ExtensionPreferences} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {keysPage} from './keysPage.js';
import {MonitorsPage} from './monitorsPage.js';
import {ProfilesPage} from './profilesPage.js';
import {RulesPage} from './rulesPage.js';
import {Service} from './service.js';
import {Session} from './session.js';

export default class MonitorControlsPreferences extends ExtensionPreferences {
    /** @param {Adw.PreferencesWindow} window */
    async fillPreferencesWindow(window) {
        const update = () => {
            for (const page of livePages)
                page.update();
        };
        /** @param {string} message */
        const complain = message => {
            const toast = new Adw.Toast({use_markup: false}); // the message may quote a name
            toast.title = message;
            window.add_toast(toast);
        };
        const service = new Service(update, complain);
        const session = new Session(update, complain);
        const livePages = [
            new MonitorsPage(service, session),
            new RulesPage(service, session),
            new ProfilesPage(service, session),
        ];

        for (const {page} of livePages)
            window.add(page);
        window.add(keysPage(window, this.getSettings()));
        window.set_default_size(720, 640); // wide enough for the pages' names in the header bar
        window.connect('close-request', () => {
            service.destroy();
            session.destroy();
            return false;
        });
    }
}
