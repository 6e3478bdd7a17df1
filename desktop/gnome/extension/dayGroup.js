// The settings of the day, which all rules that follow it share.

import Adw from 'gi://Adw';

import {gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {numberField, switchField, textField} from './rows.js';

/** @import {Session} from './session.js' */

const MOST_MINUTES = 360;

export class DayGroup {
    group = new Adw.PreferencesGroup({
        title: _('The time of day'),
        description: _('Without a place, sunrise and sunset are those of the time zone.'),
    });

    #showMorning;
    #showEvening;
    #minutes;
    #place;
    #session;

    /** @param {Session} session */
    constructor(session) {
        this.#session = session;
        this.#showMorning = this.#addMoment({
            key: 'morning', sun: 'sunrise', sunTitle: _('Brighten at sunrise'), firstTime: '07:00', timeTitle: _('Brighten at'),
        });
        this.#showEvening = this.#addMoment({
            key: 'evening', sun: 'sunset', sunTitle: _('Dim at sunset'), firstTime: '19:00', timeTitle: _('Dim at'),
        });
        this.#minutes = numberField(_('Minutes that a change takes'), MOST_MINUTES, minutes => session.setDay({minutes}));
        this.#place = textField(_('Latitude and longitude, such as 52.5,13.4'), place => session.setDay({place}));
        this.group.add(this.#minutes.row);
        this.group.add(this.#place.row);
    }

    update() {
        const day = this.#session.state?.Day;
        this.group.visible = day !== undefined;
        if (!day)
            return;
        this.#showMorning(day.morning);
        this.#showEvening(day.evening);
        this.#minutes.show(day.minutes);
        this.#place.show(day.place);
    }

    /**
     * Adds the rows for the morning or the evening: a switch for the sun, and a time for when that is off.
     *
     * @param {{key: 'morning' | 'evening', sun: string, sunTitle: string, firstTime: string, timeTitle: string}} moment
     * @returns {(value: string) => void} what shows the stored value
     */
    #addMoment({key, sun, sunTitle, firstTime, timeTitle}) {
        const bySun = switchField(sunTitle, on => this.#session.setDay({[key]: on ? sun : firstTime}));
        const time = textField(timeTitle, text => this.#session.setDay({[key]: text}));
        this.group.add(bySun.row);
        this.group.add(time.row);
        return value => {
            bySun.show(value === sun);
            time.row.visible = value !== sun;
            time.show(value);
        };
    }
}
