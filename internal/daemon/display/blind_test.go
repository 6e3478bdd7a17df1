package display

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edidd/edidd/internal/sim"
	"github.com/edidd/edidd/internal/sim/edidgen"
	"github.com/edidd/edidd/pkg/client"
)

// These tests have odd monitors on buses for which sysfs gives no evidence.

func TestBadExtensionOnNvidiaLosesNoMonitor(t *testing.T) {
	for _, silentForMS := range []int{0, 200} {
		withDriver(t, sim.NvidiaX11, func(r *rig) {
			damaged := bytes.Clone(r.sim.EDID())
			damaged[255]++
			m := sim.NewMonitor(damaged)
			m.SetFaults(sim.Faults{SilentForMS: silentForMS})
			r.card.StartX11()
			r.start(time.Minute)
			r.port.Plug(m)
			r.pass(time.Minute)
			r.expectControl("DP-1", m)
			ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
			defer cancel()
			if err := r.manager.Settle(ctx); err != nil {
				r.Error(err)
			}
		})
	}
}

func TestMonitorThatStartsSlowlyIsFoundWithinTheRation(t *testing.T) {
	for driver, connector := range map[sim.Driver]string{sim.NvidiaX11: "NVIDIA-2", sim.NvidiaWayland: "HDMI-A-1", sim.Nouveau: "HDMI-A-1"} {
		for _, silentForMS := range []int{1000, 2000, 6000} {
			withDriver(t, driver, func(r *rig) {
				hdmi := r.card.AddConnector("HDMI-A-1")
				if driver == sim.NvidiaX11 {
					r.card.StartX11()
				}
				r.start(time.Minute)
				m := sim.SampleMonitor("localized", sim.Faults{SilentForMS: silentForMS})
				hdmi.Plug(m)
				r.pass(time.Minute)
				r.expectControl(connector, m)
				if info := r.on(connector).info; !bytes.Equal(info.EDID, m.EDID()) || info.Problems != nil {
					r.Errorf("%d bytes; problems %q", len(info.EDID), info.Problems)
				}
			})
		}
	}
}

func TestMonitorThatStartsWithGarbageIsNoForeignChip(t *testing.T) {
	withDriver(t, sim.NvidiaX11, func(r *rig) {
		hdmi := r.card.AddConnector("HDMI-A-1")
		r.card.StartX11()
		r.start(time.Minute)
		m := sim.SampleMonitor("localized", sim.Faults{Garbage: true})
		hdmi.Plug(m)
		r.pass(2 * time.Second)
		m.SetFaults(none)
		r.pass(time.Minute)
		r.expectControl("NVIDIA-2", m)
	})
}

func TestSearchReadsThePanelOnceForAnEvent(t *testing.T) {
	withDriver(t, sim.Nouveau, func(r *rig) {
		r.card.AddPort("LVDS-1", sim.Unlinked).Plug(sim.SampleMonitor("panel", none))
		hdmi := r.card.AddConnector("HDMI-A-1")
		r.config = "ddc = false"
		r.start(time.Minute)
		if n := r.mostMessages(func() { hdmi.Plug(sim.SampleMonitor("twin", sim.Faults{Silent: true})) }); n > 8 {
			r.Errorf("%d messages on one bus", n)
		}
	})
}

func TestPanelWithANameGetsNoCommand(t *testing.T) {
	withDriver(t, sim.NvidiaNoModeset, func(r *rig) {
		r.card.AddConnector("eDP-1").Plug(sim.NewMonitor(edidgen.Display{Name: "P156FHD", WidthMM: 344, HeightMM: 194}.EDID()))
		r.start(time.Minute)
		if got := r.on("NVIDIA-2").Control; got != client.StateBuiltin {
			r.Errorf("the panel is %s", got)
		}
	})
}

func TestSmallMonitorOnACardWithoutAPanelIsControlled(t *testing.T) {
	withDriver(t, sim.NvidiaX11, func(r *rig) {
		hdmi := r.card.AddConnector("HDMI-A-1")
		r.card.StartX11()
		r.start(time.Minute)
		hdmi.Plug(sim.NewMonitor(edidgen.Display{Name: "Portable", WidthMM: 344, HeightMM: 194}.EDID()))
		r.pass(time.Minute)
		r.expectControl("NVIDIA-2", hdmi.Monitor())
	})
}

func assignment(connector string, bus int) string {
	return fmt.Sprintf("[[connector]]\nname = %q\nbus = %d", connector, bus)
}

func TestNamedBusIsNotThePanels(t *testing.T) {
	withDriver(t, sim.Nouveau, func(r *rig) {
		panel := r.card.AddPort("LVDS-1", sim.Unlinked)
		panel.Plug(sim.SampleMonitor("panel", none))
		panel.SetAttribute("edid", "")
		r.card.AddConnector("HDMI-A-1")
		r.start(time.Minute)
		r.reconfigure(assignment("HDMI-A-1", panel.Bus()))
		r.pass(time.Minute)
		r.expectConnectors("DP-1", "LVDS-1")
	})
}

func TestNamedBusTakesAMonitorOfWhichAFrozenCopyIsElsewhere(t *testing.T) {
	withDriver(t, sim.NvidiaX11, func(r *rig) {
		hdmi := r.card.AddConnector("HDMI-A-1")
		r.card.StartX11()
		r.start(time.Minute)
		r.reconfigure(assignment("HDMI-A-1", hdmi.Bus()))
		r.pass(time.Minute)
		r.port.Unplug()
		hdmi.Plug(r.sim)
		r.pass(time.Minute)
		r.expectConnectors("HDMI-A-1")
	})
}

func TestRefusedBusOnNvidiaListsTheMonitorOnce(t *testing.T) {
	withDriver(t, sim.NvidiaWayland, func(r *rig) {
		r.start(time.Minute)
		r.reconfigure(assignment("DP-1", 99))
		r.pass(time.Minute)
		r.expectConnectors("DP-1")
		if now := r.now(); now.Control != client.StateNoBus || !strings.Contains(fmt.Sprint(now.info.Problems), "edidd.toml") {
			r.Errorf("control %s; problems %q", now.Control, now.info.Problems)
		}
	})
}

func TestMonitorsThatChangePlacesOnNvidiaLeaveTheWiringAlone(t *testing.T) {
	withDriver(t, sim.NvidiaWayland, func(r *rig) {
		hdmi, other := r.card.AddConnector("HDMI-A-1"), sim.SampleMonitor("twin", none)
		hdmi.Plug(other)
		r.start(time.Minute)
		holder, err := r.machine.Open(r.port.Bus())
		if err != nil || holder.Lock(r.Context()) != nil {
			r.Fatal("cannot hold the bus")
		}
		defer holder.Close()
		r.port.Plug(other)
		hdmi.Plug(r.sim)
		for range 100 {
			r.pass(10 * time.Millisecond)
			if slices.Contains(r.connectors(), "HDMI-A-1") && r.on("HDMI-A-1").info.Bus == r.port.Bus() {
				r.Fatal("HDMI-A-1 has the bus of DP-1")
			}
		}
	})
}

func TestDamagedBaseBlockOnNvidiaListsTheMonitorOnce(t *testing.T) {
	for _, lasting := range []bool{false, true} {
		withDriver(t, sim.NvidiaWayland, func(r *rig) {
			want := client.StateReady
			r.sim.SetFaults(sim.Faults{CorruptReads: 3})
			if lasting {
				damaged := bytes.Clone(r.sim.EDID())
				damaged[127]++
				r.port.Plug(sim.NewMonitor(damaged))
				want = client.StateNoEDID
			}
			r.start(time.Second)
			r.expectConnectors("DP-1")
			r.pass(time.Minute)
			r.expectConnectors("DP-1")
			if r.expectState(want); r.now().info.Bus != r.port.Bus() {
				r.Errorf("bus %d; problems %q", r.now().info.Bus, r.now().info.Problems)
			}
		})
	}
}
