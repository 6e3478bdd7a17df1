package cta

import "github.com/edidd/edidd/pkg/edid/internal/field"

var (
	ruleRevision      = field.Error("cta-revision", "CTA-861, 7.5", "the revision is not 1 to 3, or not 3 on an HDMI display")
	ruleOffset        = field.Error("cta-offset", "CTA-861, 7.5", "the offset of the detailed timings is outside the block")
	ruleHeaderDiffers = field.Error("cta-header-differs", "CTA-861, 7.5", "byte 3 differs from that of the first CTA-861 block")
	ruleNativeCount   = field.Error("cta-native-count", "CTA-861, 7.5", "more detailed timings are called native than there are")
	rulePadding       = field.Error("cta-padding", "CTA-861, 7.5", "the padding is not zero")
	ruleOverrun       = field.Error("cta-block-overrun", "CTA-861, 7.5", "a data block runs past the end of its collection")
	ruleShort         = field.Error("cta-block-length", "CTA-861, 7.5", "a data block's length does not fit its contents")
	ruleRepeated      = field.Error("cta-block-repeated", "CTA-861, 7.5", "a data block that may appear once is repeated")
	ruleTag           = field.Warning("cta-block-tag", "CTA-861, 7.5", "a data block has a reserved tag")
	ruleReserved      = field.Error("cta-reserved", "CTA-861, 7.5", "reserved bits are set")

	ruleVIC       = field.Error("cta-vic", "CTA-861, 7.5.1", "a video code is not defined")
	ruleMap420    = field.Error("cta-420-map", "CTA-861, 7.5.11", "the 4:2:0 map marks a video descriptor that is not there")
	ruleReference = field.Warning("cta-preference", "CTA-861, 7.5.12", "a format preference refers to no known format")
	ruleLuminance = field.Warning("cta-hdr-luminance", "CTA-861, 7.5.13", "the frame-average luminance is above the maximum")

	ruleAudioLength     = field.Error("cta-audio-length", "CTA-861, 7.5.2", "an audio block's length is not a multiple of three")
	ruleAudioFormat     = field.Error("cta-audio-format", "CTA-861, 7.5.2", "an audio descriptor has a reserved format")
	ruleAudioFirst      = field.Warning("cta-audio-first", "CTA-861, 7.5.2", "the first audio descriptor is not linear PCM")
	ruleBasicAudio      = field.Error("cta-basic-audio", "CTA-861, 7.5.2", "audio formats are listed, but basic audio is not declared")
	ruleSpeakersMissing = field.Error("cta-speakers-missing", "CTA-861, 7.5.3", "multichannel PCM is listed without a speaker allocation")

	ruleHDMIClock   = field.Error("hdmi-max-clock", "HDMI 1.4b, 8.3.2", "deep colour, dual link or more than 165 MHz needs the maximum TMDS clock to be stated")
	ruleHDMIDeep36  = field.Error("hdmi-deep-color", "HDMI 1.4b, 6.2.4", "deep colour is declared without 36 bits")
	ruleHDMILatency = field.Error("hdmi-latency", "HDMI 1.4b, 8.3.2", "interlaced latency is declared without progressive latency")
	ruleHDMILengths = field.Error("hdmi-lengths", "HDMI 1.4b, 8.3.2", "the HDMI block announces fields that it does not hold")
	ruleTrailing    = field.Error("hdmi-trailing", "HDMI 1.4b, 8.3.2", "the bytes after the last field are not zero")

	ruleForumAlone   = field.Error("hdmi-forum-alone", "HDMI 2.0, 10.3.2", "the HDMI Forum block comes without the HDMI 1.4b block")
	ruleForumVersion = field.Error("hdmi-forum-version", "HDMI 2.0, 10.3.2", "the HDMI Forum block's version is not 1")
	ruleForumRate    = field.Error("hdmi-forum-rate", "HDMI 2.0, 10.3.2", "a TMDS character rate of 340 MHz or less must be stated as zero")
	ruleForumSCDC    = field.Error("hdmi-forum-scdc", "HDMI 2.0, 10.3.2", "read requests, scrambling or more than 340 MHz are declared without SCDC")
	ruleForumVRR     = field.Error("hdmi-forum-vrr", "HDMI 2.1, 10.3.2", "the variable refresh range does not reach from 48 Hz or less to 100 Hz or more")
	ruleOverride     = field.Error("hdmi-override", "HDMI 2.1, 10.3.6", "the override of the block count is misplaced or malformed")
)
