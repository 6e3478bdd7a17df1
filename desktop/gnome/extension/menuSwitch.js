import * as PopupMenu from 'resource:///org/gnome/shell/ui/popupMenu.js';

/** A switch in a menu that reports only what the user does. The shell's may also report what code does. */
export class MenuSwitch {
    item;
    #showing = false;

    /**
     * @param {string} text
     * @param {(on: boolean) => void} toggled
     */
    constructor(text, toggled) {
        this.item = new PopupMenu.PopupSwitchMenuItem(text, false);
        this.item.connect('toggled', () => {
            if (!this.#showing)
                toggled(this.item.state);
        });
    }

    /** @param {boolean} on */
    show(on) {
        this.#showing = true;
        this.item.setToggleState(on);
        this.#showing = false;
    }
}
