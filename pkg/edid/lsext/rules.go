package lsext

import "github.com/edidd/edidd/pkg/edid/internal/field"

var (
	ruleVersion    = field.Warning("ls-ext-version", "LS-EXT, 3.3", "the version is not 1.0")
	ruleSize       = field.Error("ls-ext-table-size", "LS-EXT, 3.5.1", "a table's size disagrees with its strings")
	ruleIncomplete = field.Error("ls-ext-table-incomplete", "LS-EXT, 3.6", "a table does not end within its block")
	ruleByteOrder  = field.Error("ls-ext-byte-order", "LS-EXT, 3.5.2", "a table is little-endian without a byte order mark")
	ruleMark       = field.Error("ls-ext-mark", "LS-EXT, 7.7", "a byte order mark names another encoding than its table does")
	ruleControl    = field.Error("ls-ext-control", "LS-EXT, 3.5.4", "a string has a terminator or another control character")

	ruleCountry        = field.Error("ls-ext-country", "LS-EXT, 7.3", "the country code is neither zero nor assigned")
	ruleCountryShifted = field.Error("ls-ext-country-shifted", "LS-EXT, 3.5.3", "the country code is stored one bit too high")
	ruleLanguage       = field.Error("ls-ext-language", "LS-EXT, 7.2", "the language code is neither zero nor assigned")

	ruleReserved        = field.Error("ls-ext-reserved", "LS-EXT, 7.1", "reserved bits are set")
	ruleLanguageLetters = field.Error("ls-ext-language-letters", "LS-EXT, 7.4", "the language code has a space, or something else that is no letter")
	ruleUnassigned      = field.Warning("ls-ext-unassigned", "LS-EXT, 7.5", "a string has a character that Unicode has not assigned")
	ruleNoString        = field.Error("ls-ext-no-string", "LS-EXT, 7.6", "no table has any string")
	ruleEncoding        = field.Error("ls-ext-encoding", "LS-EXT, 7.7", "a table's encoding is reserved, or a string is not valid in it")
	ruleNeutralPlace    = field.Error("ls-ext-neutral-place", "LS-EXT, 7.8 and 7.9", "the neutral table is not the first table of the first block")
	ruleGap             = field.Error("ls-ext-gap", "LS-EXT, 7.10", "there are unused bytes between tables")
	rulePadding         = field.Error("ls-ext-padding", "LS-EXT, 7.11", "the unused bytes are not zero")
	ruleDuplicate       = field.Error("ls-ext-duplicate", "LS-EXT, 7.12", "two tables have the same language and country")
)
