// Rows for the settings window. Names of monitors, inputs and profiles go only into rows
// that went through plain(); the title and description of a group would take markup.

import Adw from 'gi://Adw';
import GObject from 'gi://GObject';
import Gtk from 'gi://Gtk';

/**
 * A row that edits a value. Its show() displays a value without reporting that as an edit.
 *
 * @template Value
 * @typedef {{row: Adw.PreferencesRow, show: (value: Value) => void}} Field
 */

/**
 * Gives a row texts that are shown as they are.
 *
 * @template {Adw.ActionRow | Adw.ExpanderRow} Row
 * @param {Row} row
 * @param {string} title
 * @param {string} [subtitle]
 */
export function plain(row, title, subtitle = '') {
    row.use_markup = false; // before the text, which would else be parsed once
    row.title = title;
    row.subtitle = subtitle;
    return row;
}

/**
 * Reports the user's changes to a property.
 *
 * @param {any} widget
 * @param {string} property
 * @param {(value: any) => void} edited
 * @returns {(value: any) => void} what sets the property without a report
 */
export function watch(widget, property, edited) {
    const handler = widget.connect(`notify::${property}`, () => edited(widget[property]));
    return value => {
        // Setting the same number again would discard digits that are being typed.
        if (widget[property] === value)
            return;
        GObject.signal_handler_block(widget, handler);
        widget[property] = value;
        GObject.signal_handler_unblock(widget, handler);
    };
}

/**
 * @param {string} title
 * @param {(on: boolean) => void} edited
 * @returns {Field<boolean>}
 */
export function switchField(title, edited) {
    const row = plain(new Adw.SwitchRow(), title);
    return {row, show: watch(row, 'active', edited)};
}

/**
 * @param {string} title
 * @param {number} most
 * @param {(value: number) => void} edited
 * @returns {Field<number>}
 */
export function numberField(title, most, edited) {
    const row = plain(Adw.SpinRow.new_with_range(0, most, 1), title);
    return {row, show: watch(row, 'value', edited)};
}

/**
 * @template {string} Value
 * @param {string} title
 * @param {[Value, string][]} choices each value with its label
 * @param {(value: Value) => void} edited
 * @returns {Field<Value>}
 */
export function choiceField(title, choices, edited) {
    const model = Gtk.StringList.new(choices.map(([, label]) => label));
    const row = plain(new Adw.ComboRow({model}), title);
    const showIndex = watch(row, 'selected', index => edited(choices[index][0]));
    return {row, show: shown => showIndex(choices.findIndex(([value]) => value === shown))};
}

/**
 * @param {string} title
 * @param {(text: string) => void} edited called on Enter, or on the row's button
 * @returns {Field<string>}
 */
export function textField(title, edited) {
    const row = new Adw.EntryRow({use_markup: false, show_apply_button: true});
    row.title = title;
    let stored = '';
    row.connect('apply', () => {
        stored = row.text; // if it is refused, the next show() differs and puts the old text back
        edited(row.text.trim());
    });
    return {
        row,
        show(text) {
            // Leave what is being typed alone, unless the stored text has changed.
            if (text === stored)
                return;
            stored = text;
            row.show_apply_button = false;
            row.text = text;
            row.show_apply_button = true;
        },
    };
}

/**
 * @param {string} label
 * @param {() => void} clicked
 */
export function rowButton(label, clicked) {
    const button = new Gtk.Button({label, valign: Gtk.Align.CENTER});
    button.connect('clicked', clicked);
    return button;
}

/**
 * The rows of a group, one for each item of a list that changes. An item keeps its
 * row, and the row stays in the window, so that an update does not fold it, lose
 * what is being typed into it, or take the keyboard away from it.
 *
 * @template Item
 */
export class RowList {
    /** @type {Map<string, {row: Gtk.Widget, show?: (item: Item) => void}>} */
    #entries = new Map();
    #group;
    #keyOf;
    #build;

    /**
     * @param {Adw.PreferencesGroup} group
     * @param {(item: Item) => unknown} keyOf all that a row is built from; when that changes, it is built anew
     * @param {(item: Item, index: number) => {row: Gtk.Widget, show?: (item: Item) => void}} build
     */
    constructor(group, keyOf, build) {
        this.#group = group;
        this.#keyOf = keyOf;
        this.#build = build;
    }

    /** @param {Item[]} items */
    show(items) {
        const previous = this.#entries;
        this.#entries = new Map();
        for (const [index, item] of items.entries()) {
            const key = JSON.stringify(this.#keyOf(item));
            const entry = previous.get(key) ?? this.#build(item, index);
            entry.show?.(item);
            this.#entries.set(key, entry);
        }
        if ([...previous.keys()].join() === [...this.#entries.keys()].join())
            return;

        for (const [key, {row}] of previous) {
            if (!this.#entries.has(key))
                this.#group.remove(row);
        }
        for (const [key, {row}] of this.#entries) {
            if (!previous.has(key))
                this.#group.add(row);
        }
        this.#sortRows();
    }

    /** Puts the rows in their items' order. A group can only append, but the list inside it can sort. */
    #sortRows() {
        const rows = [...this.#entries.values()].map(entry => entry.row);
        const list = rows[0]?.get_parent();
        if (!(list instanceof Gtk.ListBox))
            return;
        list.set_sort_func((a, b) => rows.indexOf(a) - rows.indexOf(b));
        list.set_sort_func(null); // the rows keep their new order
    }
}
