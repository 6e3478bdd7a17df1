package edid

import "github.com/edidd/edidd/pkg/edid/internal/field"

var (
	ruleHeader          = field.Error("header", "E-EDID 1.3, 3.3", "the header is damaged")
	ruleChecksum        = field.Error("block-checksum", "E-EDID 1.3, 3.11", "the block's bytes do not sum to zero")
	ruleManufacturer    = field.Error("manufacturer-id", "E-EDID 1.3, 3.4", "the manufacturer's ID is not three letters")
	ruleSerialZero      = field.Error("serial-number-zero", "E-EDID 1.3, 3.4", "the serial number is zero although there is a serial number descriptor")
	ruleWeek            = field.Error("week", "E-EDID 1.3, 3.4", "the week of manufacture is out of range")
	ruleYear            = field.Error("year", "E-EDID 1.4, 3.4.4", "the year is before 2006, which EDID 1.4 reserves")
	ruleVersion         = field.Error("version", "E-EDID 1.3, 3.5", "the version is not one of 1.0 to 1.4")
	ruleVersionObsolete = field.Warning("version-obsolete", "E-EDID 1.3, 2.1.1", "EDID 1.0 and 1.1 are forbidden in designs from 2000 on")
	ruleVersionOld      = field.Warning("version-old", "E-EDID 1.3, 2.1.3", "EDID 1.2 is not recommended in designs from 2000 on")
	ruleInputReserved   = field.Error("input-reserved", "E-EDID 1.3, 3.6", "the video input definition uses reserved bits or values")
	ruleScreenSize      = field.Warning("screen-size", "E-EDID 1.3, 3.6", "only one of the screen's width and height is stated")
	ruleSRGB            = field.Error("srgb-chromaticity", "E-EDID 1.3, 3.6", "sRGB is declared, but the chromaticities are not those of sRGB")

	rulePreferredBit     = field.Error("preferred-timing-bit", "E-EDID 1.3, 3.10.1", "the preferred timing bit is not set")
	rulePreferredMissing = field.Error("preferred-timing-missing", "E-EDID 1.3, 3.10.3", "the first descriptor is not the preferred timing")
	ruleImageSize        = field.Warning("image-size", "E-EDID 1.3, 3.6", "a detailed timing's image is larger than the screen")

	ruleDescriptorOrder    = field.Error("descriptor-order", "E-EDID 1.3, 3.10.3", "a detailed timing follows a display descriptor")
	ruleDescriptorVersion  = field.Error("descriptor-in-1.0", "E-EDID 1.3, 2.1.2", "EDID 1.0 has no display descriptors")
	ruleDescriptorEmpty    = field.Error("descriptor-empty", "E-EDID 1.3, 3.10.3", "a descriptor is all zeros; an unused one has the tag 10h")
	ruleDescriptorTag      = field.Warning("descriptor-tag", "E-EDID 1.3, 3.10.3", "a descriptor has a reserved tag")
	ruleDescriptorReserved = field.Error("descriptor-reserved", "E-EDID 1.3, 3.10.3", "a descriptor has reserved bits set")
	ruleDescriptorPadding  = field.Error("descriptor-padding", "E-EDID 1.3, 3.10.3", "a descriptor's unused bytes are not padded as prescribed")
	ruleDescriptorRevision = field.Error("descriptor-revision", "E-EDID 1.4, 3.10.3", "a descriptor has an unknown version")
	ruleTextControl        = field.Error("text-control", "E-EDID 1.3, 3.10.3", "a descriptor's text has a control character")
	ruleNameMissing        = field.Error("name-missing", "E-EDID 1.3, 3.10.3", "the monitor's name is missing")

	ruleRangeMissing  = field.Error("range-limits-missing", "E-EDID 1.3, 3.10.3", "the range limits are missing")
	ruleRangeValues   = field.Error("range-limits-values", "E-EDID 1.3, 3.10.3", "a range limit is zero, or a minimum is above its maximum")
	ruleRangeFormula  = field.Error("range-limits-formula", "E-EDID 1.3, 3.10.3", "the range limits name a timing formula that this version reserves")
	ruleRangeExcludes = field.Warning("range-limits-exclude-preferred", "E-EDID 1.3, 3.10.3", "the first detailed timing is outside the range limits")

	ruleBlocksMissing   = field.Error("blocks-missing", "E-EDID 1.3, 3.11", "fewer blocks are there than are declared")
	ruleBlockEmpty      = field.Error("block-empty", "E-EDID 1.3, 2.2.1.1", "an extension block is all zeros")
	ruleExtensionTag    = field.Warning("extension-tag", "E-EDID 1.3, 2.2.1.4", "an extension has a tag that VESA has not assigned")
	ruleBlockMapMissing = field.Error("block-map-missing", "E-EDID 1.3, 2.2.1.1", "EDID 1.3 needs a block map here")
	ruleBlockMapPlace   = field.Error("block-map-place", "E-EDID 1.3, 2.2.1.1", "a block map is neither block 1 nor block 128")
	ruleBlockMapTag     = field.Error("block-map-tag", "E-EDID 1.3, 2.2.1.2", "a block map disagrees with the blocks")
)
