// SPDX-License-Identifier: MIT OR GPL-2.0
/* A backlight for tests, /sys/class/backlight/edidd_panel, which lights nothing. */
#include <linux/backlight.h>
#include <linux/module.h>

static int update_status(struct backlight_device *device)
{
	return 0;
}

static const struct backlight_ops ops = { .update_status = update_status };
static struct backlight_device *panel;

/* Writing the parameter "hotkey" is a brightness key that the firmware handles. */
static int press_hotkey(const char *text, const struct kernel_param *parameter)
{
	int error = panel ? kstrtoint(text, 10, &panel->props.brightness) : -ENODEV;

	if (!error)
		backlight_force_update(panel, BACKLIGHT_UPDATE_HOTKEY);
	return error;
}

module_param_call(hotkey, press_hotkey, NULL, NULL, 0200);

static int __init panel_init(void)
{
	const struct backlight_properties properties = { .type = BACKLIGHT_RAW, .max_brightness = 1000, .brightness = 1000 };

	panel = backlight_device_register("edidd_panel", NULL, NULL, &ops, &properties);
	return PTR_ERR_OR_ZERO(panel);
}

static void __exit panel_exit(void)
{
	backlight_device_unregister(panel);
}

module_init(panel_init);
module_exit(panel_exit);
MODULE_DESCRIPTION("A backlight for the tests of edidd");
MODULE_LICENSE("Dual MIT/GPL");
