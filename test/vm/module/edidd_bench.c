// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A graphics card for tests: real DRM connectors and I2C adapters on QEMU's VGA
 * device, whose transfers are answered by whoever has /dev/edidd-bench open.
 * It never probes, so the kernel's own edid files stay empty.
 */
#include <linux/i2c.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/pci.h>

#include <drm/drm_connector.h>
#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_ioctl.h>
#include <drm/drm_probe_helper.h>

#define MAX_MSGS 4
#define MAX_LEN 256

/* Reading the device gives a TRANSFER, which is written back with its result. */
enum op { TRANSFER, PLUG, UNPLUG, SLEEP, WAKE };

struct packet {
	u32 op, bus, serial, count;
	s32 result;
	struct {
		u16 addr, flags, len;
		u8 data[MAX_LEN];
	} msgs[MAX_MSGS];
};

enum wiring { LINKED, AUX, UNLINKED, DECOY };

/* The Go side has this table too. The first PORTS buses have connectors. */
static const struct {
	const char *name;
	enum wiring wiring;
	int type;
} layout[] = {
	{ "bench ddc 1", LINKED, DRM_MODE_CONNECTOR_HDMIA },
	{ "bench ddc 2", LINKED, DRM_MODE_CONNECTOR_HDMIA },
	{ "bench ddc 3", LINKED, DRM_MODE_CONNECTOR_HDMIA },
	{ "bench aux 1", AUX, DRM_MODE_CONNECTOR_DisplayPort },
	{ "bench aux 2", AUX, DRM_MODE_CONNECTOR_DisplayPort },
	{ "DPMST", UNLINKED, DRM_MODE_CONNECTOR_DisplayPort },
	{ "bench unused pins", DECOY },
	{ "AMDGPU SMU", DECOY },
	{ "SMBus I801 adapter at efa0", DECOY },
};

#define BUSES ARRAY_SIZE(layout)
#define PORTS 6
#define UNUSED_PINS 6
#define SMBUS 8

static struct bus {
	struct i2c_adapter adapter;
	struct drm_connector connector;
	struct packet packet;
	enum { IDLE, QUEUED, TAKEN, ANSWERED } state;
} buses[BUSES];

/* These outlive the card, so that monitors are there when it comes back. */
static bool plugged[PORTS];
static unsigned int transfers[BUSES];
module_param_array(transfers, uint, NULL, 0444);

static DEFINE_MUTEX(lock);
static DECLARE_WAIT_QUEUE_HEAD(changed);
static struct drm_device *card;
static bool served;

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct bus *bus = container_of(adapter, struct bus, adapter);
	struct packet *p = &bus->packet;
	int i, result;

	transfers[bus - buses]++;
	for (i = 0; i < count; i++)
		if (i >= MAX_MSGS || msgs[i].len > MAX_LEN)
			return -EOPNOTSUPP;

	mutex_lock(&lock);
	p->op = TRANSFER;
	p->bus = bus - buses;
	p->serial++;
	p->count = count;
	for (i = 0; i < count; i++) {
		p->msgs[i].addr = msgs[i].addr;
		p->msgs[i].flags = msgs[i].flags;
		p->msgs[i].len = msgs[i].len;
		memcpy(p->msgs[i].data, msgs[i].buf, msgs[i].len);
	}
	bus->state = QUEUED;
	mutex_unlock(&lock);
	wake_up_all(&changed);

	/* Like a driver that hangs, this cannot be interrupted. */
	wait_event(changed, READ_ONCE(bus->state) == ANSWERED || !READ_ONCE(served));

	mutex_lock(&lock);
	result = bus->state == ANSWERED ? p->result : -ENXIO;
	for (i = 0; i < count && !result; i++)
		if (msgs[i].flags & I2C_M_RD)
			memcpy(msgs[i].buf, p->msgs[i].data, msgs[i].len);
	bus->state = IDLE;
	mutex_unlock(&lock);
	return result ?: count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = { .master_xfer = transfer, .functionality = functionality };

static int add_adapter(struct bus *bus, struct device *parent)
{
	bus->adapter = (struct i2c_adapter){ .owner = THIS_MODULE, .algo = &algorithm, .dev.parent = parent };
	strscpy(bus->adapter.name, layout[bus - buses].name);
	return i2c_add_adapter(&bus->adapter);
}

static struct bus *bus_of(struct drm_connector *connector)
{
	return container_of(connector, struct bus, connector);
}

static enum drm_connector_status detect(struct drm_connector *connector, bool force)
{
	return plugged[bus_of(connector) - buses] ? connector_status_connected : connector_status_disconnected;
}

static int late_register(struct drm_connector *connector)
{
	struct bus *bus = bus_of(connector);

	return layout[bus - buses].wiring == AUX ? add_adapter(bus, connector->kdev) : 0;
}

static void early_unregister(struct drm_connector *connector)
{
	struct bus *bus = bus_of(connector);

	if (layout[bus - buses].wiring == AUX)
		i2c_del_adapter(&bus->adapter);
}

static int fill_modes(struct drm_connector *connector, u32 width, u32 height)
{
	return 0;
}

static const struct drm_connector_funcs connector_funcs = {
	.detect = detect,
	.fill_modes = fill_modes,
	.late_register = late_register,
	.early_unregister = early_unregister,
	.destroy = drm_connector_cleanup,
};

static const struct drm_mode_config_funcs config_funcs;

static const struct file_operations card_fops = {
	.owner = THIS_MODULE,
	.open = drm_open,
	.release = drm_release,
	.unlocked_ioctl = drm_ioctl,
	.fop_flags = FOP_UNSIGNED_OFFSET,
};

static const struct drm_driver card_driver = {
	.driver_features = DRIVER_MODESET,
	.fops = &card_fops,
	.name = "edidd_bench",
	.desc = "edidd test bench",
};

/* A failure here fails the test run, so nothing is undone. */
static int probe(struct pci_dev *pci, const struct pci_device_id *id)
{
	struct drm_device *dev = drm_dev_alloc(&card_driver, &pci->dev);
	int i, err;

	if (IS_ERR(dev))
		return PTR_ERR(dev);
	err = drmm_mode_config_init(dev);
	dev->mode_config.funcs = &config_funcs;
	for (i = 0; i < BUSES && !err; i++)
		if (layout[i].wiring != AUX)
			err = add_adapter(&buses[i], i == SMBUS ? NULL : &pci->dev);
	for (i = 0; i < PORTS && !err; i++) {
		struct i2c_adapter *ddc[] = {
			[LINKED] = &buses[i].adapter, [AUX] = &buses[UNUSED_PINS].adapter, [UNLINKED] = NULL,
		};
		struct drm_connector *connector = &buses[i].connector;

		err = drm_connector_init_with_ddc(dev, connector, &connector_funcs, layout[i].type, ddc[layout[i].wiring]);
		connector->status = detect(connector, false);
	}
	if (!err)
		err = drm_dev_register(dev, 0);
	if (!err)
		card = dev;
	return err;
}

static void remove(struct pci_dev *pci)
{
	struct drm_device *dev = xchg(&card, NULL);
	int i;

	drm_dev_unregister(dev);
	for (i = 0; i < BUSES; i++)
		if (layout[i].wiring != AUX)
			i2c_del_adapter(&buses[i].adapter);
	drm_dev_put(dev);
}

static const struct pci_device_id ids[] = { { PCI_DEVICE(0x1234, 0x1111) }, {} };
static struct pci_driver pci_driver = { .name = "edidd_bench", .id_table = ids, .probe = probe, .remove = remove };

static struct bus *queued(void)
{
	int i;

	for (i = 0; i < BUSES; i++)
		if (READ_ONCE(buses[i].state) == QUEUED)
			return &buses[i];
	return NULL;
}

static ssize_t bench_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct bus *bus;

	if (size != sizeof(struct packet))
		return -EINVAL;
	if (wait_event_interruptible(changed, (bus = queued())))
		return -ERESTARTSYS;
	guard(mutex)(&lock);
	bus->state = TAKEN;
	return copy_to_user(to, &bus->packet, size) ? -EFAULT : size;
}

static void change_port(enum op op, int port)
{
	struct drm_connector *connector = &buses[port].connector;

	if (op == SLEEP || op == WAKE) {
		connector->dpms = op == SLEEP ? DRM_MODE_DPMS_OFF : DRM_MODE_DPMS_ON;
		return;
	}
	plugged[port] = op == PLUG;
	if (card) {
		connector->status = detect(connector, false);
		drm_kms_helper_connector_hotplug_event(connector);
	}
}

static ssize_t bench_write(struct file *file, const char __user *from, size_t size, loff_t *offset)
{
	struct packet *p __free(kfree) = size == sizeof(*p) ? memdup_user(from, size) : ERR_PTR(-EINVAL);

	if (IS_ERR(p))
		return PTR_ERR(p);
	if (p->bus >= (p->op == TRANSFER ? BUSES : PORTS))
		return -EINVAL;
	if (p->op != TRANSFER) {
		change_port(p->op, p->bus);
		return size;
	}
	guard(mutex)(&lock);
	if (buses[p->bus].state == TAKEN && buses[p->bus].packet.serial == p->serial) {
		buses[p->bus].packet = *p;
		buses[p->bus].state = ANSWERED;
		wake_up_all(&changed);
	}
	return size;
}

static int bench_open(struct inode *inode, struct file *file)
{
	served = true;
	return stream_open(inode, file);
}

static int bench_release(struct inode *inode, struct file *file)
{
	served = false;
	wake_up_all(&changed);
	return 0;
}

static const struct file_operations bench_fops = {
	.owner = THIS_MODULE, .open = bench_open, .release = bench_release, .read = bench_read, .write = bench_write,
};

static struct miscdevice bench = { .minor = MISC_DYNAMIC_MINOR, .name = "edidd-bench", .fops = &bench_fops };

static int __init bench_init(void)
{
	return misc_register(&bench) ?: pci_register_driver(&pci_driver);
}
module_init(bench_init);

MODULE_DESCRIPTION("Connectors and I2C adapters for testing edidd");
MODULE_LICENSE("Dual MIT/GPL");
