package ddcservice

import (
	"errors"
	"slices"
	"strings"

	"github.com/edidd/edidd/pkg/client"
)

// failures are libddcutil's, from -3001 downwards.
var failures = strings.Fields(`DDC_DATA NULL_RESPONSE MULTI_PART_READ_FRAGMENT ALL_TRIES_ZERO REPORTED_UNSUPPORTED READ_ALL_ZERO
	RETRIES EDID READ_EDID INVALID_EDID ALL_RESPONSES_NULL DETERMINED_UNSUPPORTED ARG INVALID_OPERATION UNIMPLEMENTED UNINITIALIZED
	UNKNOWN_FEATURE INTERPRETATION_FAILED MULTI_FEATURE_ERROR INVALID_DISPLAY INTERNAL_ERROR OTHER VERIFY NOT_FOUND LOCKED ALREADY_OPEN
	BAD_DATA CONFIG_ERROR DISCONNECTED DPMS_ASLEEP FLOCKED QUIESCED`)

const firstFailure = -3001

// byReason maps edidd's errors. None becomes an errno: vdu_controls takes a
// status without a name to mean that the display has gone.
var byReason = map[string]string{
	"NotAuthorized": "INVALID_OPERATION", "InvalidValue": "ARG", "Unsupported": "REPORTED_UNSUPPORTED", "NotReady": "NULL_RESPONSE",
	"NoAnswer": "RETRIES", "Corrupt": "DDC_DATA", "NotApplied": "VERIFY", "Asleep": "DPMS_ASLEEP", "Busy": "FLOCKED",
	"TooManyRequests": "LOCKED", "Gone": "INVALID_DISPLAY", "Unavailable": "INVALID_DISPLAY", "NotRunning": "UNINITIALIZED",
}

func statusNames() map[int32]string {
	names := map[int32]string{0: "DDCRC_OK"}
	for i, name := range failures {
		names[firstFailure-int32(i)] = "DDCRC_" + name
	}
	return names
}

// status returns the two values that end every reply.
func status(err error) []any {
	if err == nil {
		return []any{int32(0), "OK"}
	}
	name := "OTHER"
	if cause, ok := errors.AsType[*client.Error](err); ok && byReason[cause.Reason] != "" {
		name = byReason[cause.Reason]
	}
	return []any{firstFailure - int32(slices.Index(failures, name)), "DDCRC_" + name + ": " + err.Error()}
}
