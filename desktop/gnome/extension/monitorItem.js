// One monitor in Quick Settings. Its name goes only into labels, which take no markup.

import Clutter from 'gi://Clutter';
import Gio from 'gi://Gio';
import St from 'gi://St';

import {gettext as _} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as PopupMenu from 'resource:///org/gnome/shell/ui/popupMenu.js';
import {QuickSlider} from 'resource:///org/gnome/shell/ui/quickSettings.js';
import {Slider} from 'resource:///org/gnome/shell/ui/slider.js';

/** @import {Controls, Facts, Level, Service} from './service.js' */

export class MonitorItem {
    actor = new QuickSlider({gicon: new Gio.ThemedIcon({name: 'video-display-symbolic'})});

    #caption = new St.Label({style_class: 'edidd-caption'});
    #inputs = new PopupMenu.PopupMenuSection();
    #listedInputs = '';
    /** @type {Map<Level, {slider: Slider, row: Clutter.Actor}>} */
    #levels = new Map();
    #updating = false;
    #service;
    #path;

    /**
     * @param {Service} service
     * @param {string} path
     */
    constructor(service, path) {
        this.#service = service;
        this.#path = path;
        this.actor.menuEnabled = true;

        const row = /** @type {Clutter.Actor} */ (this.actor.get_child());
        const column = new St.Widget({x_expand: true, layout_manager: new Clutter.BoxLayout({orientation: Clutter.Orientation.VERTICAL})});
        this.actor.set_child(column);
        column.add_child(this.#caption);
        column.add_child(row);

        this.#connect('Brightness', this.actor.slider, this.actor.slider);
        this.#addRow('Contrast', _('Contrast'));
        this.#addRow('Volume', _('Volume'));
        this.actor.menu.addMenuItem(this.#inputs);
    }

    destroy() {
        this.actor.menu.destroy();
        this.actor.destroy();
    }

    /**
     * @param {Facts} facts
     * @param {Controls} controls
     */
    update(facts, controls) {
        this.#caption.text = facts.DisplayName;
        this.actor.slider.accessible_name = _('Brightness of %s').replace('%s', () => facts.DisplayName);
        this.actor.menu.setHeader('video-display-symbolic', facts.DisplayName, facts.Connector);
        this.#updating = true;
        for (const [level, {slider, row}] of this.#levels) {
            row.visible = controls[level] >= 0;
            if (row.visible && Math.round(slider.value * 100) !== controls[level])
                slider.value = controls[level] / 100;
        }
        this.#updating = false;
        this.#updateInputs(controls);
    }

    /**
     * @param {Level} level
     * @param {string} text
     */
    #addRow(level, text) {
        const row = new PopupMenu.PopupBaseMenuItem({activate: false});
        const slider = new Slider(0);
        slider.accessible_name = text;
        row.add_child(new St.Label({text, style_class: 'edidd-level', y_align: Clutter.ActorAlign.CENTER}));
        row.add_child(slider);
        row.connect('key-press-event', (_row, event) => slider.vfunc_key_press_event(event));
        this.actor.menu.addMenuItem(row);
        this.#connect(level, slider, row);
    }

    /**
     * @param {Level} level
     * @param {Slider} slider
     * @param {Clutter.Actor} row what to hide if the monitor lacks the level
     */
    #connect(level, slider, row) {
        this.#levels.set(level, {slider, row});
        slider.connect('notify::value', () => {
            if (!this.#updating)
                this.#service.set(this.#path, level, Math.round(slider.value * 100));
        });
    }

    /** @param {Controls} controls */
    #updateInputs({Input: active, Inputs: inputs}) {
        const listed = JSON.stringify([active, inputs]);
        if (listed === this.#listedInputs)
            return;
        this.#listedInputs = listed;
        this.#inputs.removeAll();
        if (inputs.length > 0)
            this.#inputs.addMenuItem(new PopupMenu.PopupSeparatorMenuItem(_('Input')));
        for (const input of inputs) {
            const item = new PopupMenu.PopupMenuItem(input.replace(/^(hdmi|dvi|vga)-\d$/, name => name.toUpperCase()).replace(/^displayport/, 'DisplayPort'));
            item.setOrnament(input === active ? PopupMenu.Ornament.CHECK : PopupMenu.Ornament.NONE);
            item.connect('activate', () => this.#service.setInput(this.#path, input));
            this.#inputs.addMenuItem(item);
        }
    }
}
