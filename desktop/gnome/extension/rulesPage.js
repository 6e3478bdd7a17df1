// The settings window's page for what each monitor's brightness follows, and within which limits.

import Adw from 'gi://Adw';
import Gtk from 'gi://Gtk';

import {gettext as _} from 'resource:///org/gnome/Shell/Extensions/js/extensions/prefs.js';

import {DayGroup} from './dayGroup.js';
import {Notices, controlNotices, sessionNotices} from './notices.js';
import {RowList, choiceField, numberField, plain, switchField, watch} from './rows.js';

/** @import {Facts, Service} from './service.js' */
/** @import {Rule, Session, Source} from './session.js' */
/** @typedef {{facts: Facts, rule: Rule, sources: Source[]}} Item A monitor's rule, with what it can follow. */

/** @param {Source} source */
function sourceLabel(source) {
    const labels = {panel: _('The built-in display'), day: _('The time of day'), light: _('The light sensor')};
    return labels[source] ?? source;
}

export class RulesPage {
    page = new Adw.PreferencesPage({name: 'rules', title: _('Automatic'), icon_name: 'display-brightness-symbolic'});

    #notices = new Notices();
    #panelGroup = new Adw.PreferencesGroup();
    #rulesGroup = new Adw.PreferencesGroup({title: _('Rules')});
    /** @type {RowList<Item>} */
    #rules;
    #followPanel;
    #day;
    #service;
    #session;

    /**
     * @param {Service} service
     * @param {Session} session
     */
    constructor(service, session) {
        this.#service = service;
        this.#session = session;
        this.#followPanel = switchField(_('Follow the built-in display'), on => session.setFollowsPanel(on));
        this.#panelGroup.add(this.#followPanel.row);
        this.#rules = new RowList(this.#rulesGroup,
            ({facts, sources}) => [facts.Id, facts.DisplayName, facts.Connector, sources],
            (item, index) => this.#buildRow(item, index === 0));
        this.#day = new DayGroup(session);
        for (const group of [this.#notices.group, this.#panelGroup, this.#rulesGroup, this.#day.group])
            this.page.add(group);
    }

    update() {
        const items = this.#items();
        this.#notices.show([...controlNotices(this.#service), ...sessionNotices(this.#session)]);
        this.#panelGroup.visible = items.length > 0 && Boolean(this.#session.state?.Sources.includes('panel'));
        this.#followPanel.show(this.#session.followsPanel);
        this.#rulesGroup.visible = items.length > 0;
        this.#rules.show(items);
        this.#day.update();
    }

    /** @returns {Item[]} */
    #items() {
        const state = this.#session.state;
        const items = [];
        for (const {facts} of this.#service.monitors) {
            const rule = state?.Rules[facts.Id];
            if (!rule)
                continue;
            // A rule may name a source that this machine lacks, and is still shown as it is.
            const sources = [...new Set([...state.Sources, rule.follow])];
            items.push({facts, rule, sources});
        }
        return items;
    }

    /**
     * @param {Item} item
     * @param {boolean} expanded
     */
    #buildRow({facts, rule, sources}, expanded) {
        /** @param {Partial<Rule>} changes */
        const change = changes => {
            rule = {...rule, ...changes};
            this.#session.setRule(facts.Id, changes);
        };

        const row = plain(new Adw.ExpanderRow({expanded}), facts.DisplayName, facts.Connector);
        const enabled = new Gtk.Switch({valign: Gtk.Align.CENTER, tooltip_text: _('Automatic')});
        const showEnabled = watch(enabled, 'active', on => change({enabled: on}));
        row.add_suffix(enabled);

        const follow = choiceField(_('Follow'), sources.map(source => [source, sourceLabel(source)]),
            source => change({follow: source}));
        // One limit pushes the other along, so that they never cross.
        const lowest = numberField(_('Lowest brightness'), 100,
            percent => change({lowest: percent, highest: Math.max(percent, rule.highest)}));
        const highest = numberField(_('Highest brightness'), 100,
            percent => change({highest: percent, lowest: Math.min(percent, rule.lowest)}));
        const reason = plain(new Adw.ActionRow({css_classes: ['property']}), _('Now'));
        for (const child of [follow.row, lowest.row, highest.row, reason])
            row.add_row(child);

        /** @param {Item} item */
        const show = item => {
            rule = item.rule;
            showEnabled(rule.enabled);
            follow.show(rule.follow);
            lowest.show(rule.lowest);
            highest.show(rule.highest);
            reason.subtitle = rule.reason;
            reason.visible = rule.enabled;
        };
        return {row, show};
    }
}
