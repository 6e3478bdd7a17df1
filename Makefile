PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
# The message bus and polkit do not look below /usr/local.
POLICYDIR ?= /usr/share
SYSCONFDIR ?= /etc
BUILD ?= bin

VERSION := $(shell sed -n 's/^const Version = "\(.*\)"/\1/p' internal/version/version.go)
ROOT = $(DESTDIR)$(PREFIX)
INSTALL_DATA = install -Dm644
# $(call configure,TEMPLATE,TARGET)
configure = sed 's|@BINDIR@|$(BINDIR)|' $(1) | $(INSTALL_DATA) /dev/stdin $(2)

.PHONY: build version demo test test-corpus test-vm lint bench install deb

build:
	CGO_ENABLED=0 go build -trimpath -ldflags=-s -o $(BUILD)/ ./cmd/...

version:
	@echo $(VERSION)

demo: build
	@scripts/demo

test:
	scripts/test $(TESTFLAGS) ./...

test-corpus: build
	scripts/test-corpus

bench:
	scripts/bench $(PARTS)

test-vm: deb
	test/vm/run $(if $(RUN),-test.run '$(RUN)')

lint:
	scripts/lint

deb:
	scripts/package deb amd64

install: build
	install -Dm755 -t $(DESTDIR)$(BINDIR) $(BUILD)/edidd $(BUILD)/edidctl
	$(call configure,systemd/edidd.service.in,$(ROOT)/lib/systemd/system/edidd.service)
	$(INSTALL_DATA) systemd/edidd.sysusers $(ROOT)/lib/sysusers.d/edidd.conf
	$(INSTALL_DATA) systemd/edidd.modules $(ROOT)/lib/modules-load.d/edidd.conf
	$(INSTALL_DATA) -t $(ROOT)/lib/udev/rules.d systemd/90-edidd.rules
	$(call configure,dbus/io.github.edidd1.service.in,$(ROOT)/share/dbus-1/system-services/io.github.edidd1.service)
	$(INSTALL_DATA) -t $(ROOT)/share/dbus-1/interfaces dbus/io.github.edidd1.*.xml
	$(INSTALL_DATA) -t $(DESTDIR)$(POLICYDIR)/dbus-1/system.d dbus/io.github.edidd1.conf
	$(INSTALL_DATA) -t $(DESTDIR)$(POLICYDIR)/polkit-1/actions dbus/io.github.edidd1.policy
	test -e $(DESTDIR)$(SYSCONFDIR)/edidd/edidd.toml || $(INSTALL_DATA) -t $(DESTDIR)$(SYSCONFDIR)/edidd etc/edidd.toml
	$(if $(DESTDIR),,packaging/postinstall)
