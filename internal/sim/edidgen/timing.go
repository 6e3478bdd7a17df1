package edidgen

// Timing is a progressive video timing with separate, positive syncs.
type Timing struct {
	PixelClockKHz                 int
	Width, HFront, HSync, HBlank  int
	Height, VFront, VSync, VBlank int
}

// Common timings, at 60 Hz.
var (
	FullHD  = Timing{PixelClockKHz: 148500, Width: 1920, HFront: 88, HSync: 44, HBlank: 280, Height: 1080, VFront: 4, VSync: 5, VBlank: 45}
	QuadHD  = Timing{PixelClockKHz: 241500, Width: 2560, HFront: 48, HSync: 32, HBlank: 160, Height: 1440, VFront: 3, VSync: 5, VBlank: 41}
	UltraHD = Timing{PixelClockKHz: 594000, Width: 3840, HFront: 176, HSync: 88, HBlank: 560, Height: 2160, VFront: 8, VSync: 10, VBlank: 90}
)

// Descriptor returns the 18-byte detailed timing descriptor for an image of the given size.
func (t Timing) Descriptor(widthMM, heightMM int) []byte {
	high := func(a, b int) byte { return byte(a>>8<<4 | b>>8) }
	clock := t.PixelClockKHz / 10
	return []byte{
		byte(clock), byte(clock >> 8),
		byte(t.Width), byte(t.HBlank), high(t.Width, t.HBlank),
		byte(t.Height), byte(t.VBlank), high(t.Height, t.VBlank),
		byte(t.HFront), byte(t.HSync), byte(t.VFront&15<<4 | t.VSync&15),
		byte(t.HFront>>8<<6 | t.HSync>>8<<4 | t.VFront>>4<<2 | t.VSync>>4),
		byte(widthMM), byte(heightMM), high(widthMM, heightMM),
		0, 0, 0x1e,
	}
}
