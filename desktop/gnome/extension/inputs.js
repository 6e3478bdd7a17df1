/**
 * Spells an input as its socket is labelled: "hdmi-1" becomes "HDMI-1".
 *
 * @param {string} input
 */
export function socketLabel(input) {
    if (/^(hdmi|dvi|vga|usb)-\w+$/.test(input))
        return input.toUpperCase();
    return input.replace(/^displayport/, 'DisplayPort');
}
