// The settings window's page with each monitor's details and the names of its inputs.

import Adw from 'gi://Adw';

import {gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {socketLabel} from './inputs.js';
import {Notices} from './notices.js';
import {RowList, plain, textField} from './rows.js';

/** @import {Facts, Mode, Service} from './service.js' */
/** @import {Session} from './session.js' */
/** @typedef {{facts: Facts, inputs: string[]}} Item A monitor, with the inputs that can be given names. */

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

export class MonitorsPage {
    page = new Adw.PreferencesPage({name: 'monitors', title: _('Monitors'), icon_name: 'video-display-symbolic'});

    #notices = new Notices();
    /** @type {RowList<Item>} */
    #monitors;
    #service;
    #session;

    /**
     * @param {Service} service
     * @param {Session} session
     */
    constructor(service, session) {
        this.#service = service;
        this.#session = session;
        const group = new Adw.PreferencesGroup();
        this.#monitors = new RowList(group,
            ({facts, inputs}) => [facts.Id, facts.DisplayName, facts.Connector, details(facts), inputs],
            (item, index) => this.#buildRow(item, index === 0));
        this.page.add(this.#notices.group);
        this.page.add(group);
    }

    update() {
        const {running, monitors} = this.#service;
        if (running === false)
            this.#notices.show([_('The edidd service is not running')]);
        else if (running && monitors.length === 0)
            this.#notices.show([_('No monitor is connected')]);
        else
            this.#notices.show([]);

        const canNameInputs = this.#session.state !== undefined;
        this.#monitors.show(monitors.map(({facts, controls}) => ({
            facts,
            inputs: canNameInputs && controls ? controls.Inputs : [],
        })));
    }

    /**
     * @param {Item} item
     * @param {boolean} expanded
     */
    #buildRow({facts, inputs}, expanded) {
        const row = plain(new Adw.ExpanderRow({expanded}), facts.DisplayName, facts.Connector);
        const nameFields = inputs.map(input => {
            const title = _('Name for %s').replace('%s', () => socketLabel(input));
            return textField(title, name => this.#session.setInputName(facts.Id, input, name));
        });
        for (const field of nameFields)
            row.add_row(field.row);
        for (const [title, value] of details(facts))
            row.add_row(plain(new Adw.ActionRow({subtitle_selectable: true, css_classes: ['property']}), title, value));

        const show = () => {
            const names = this.#session.state?.InputNames[facts.Id] ?? {};
            for (const [index, input] of inputs.entries())
                nameFields[index].show(names[input] ?? '');
        };
        return {row, show};
    }
}
