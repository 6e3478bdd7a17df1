package ddcservice

import (
	"cmp"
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
var byReason = map[client.Reason]string{
	client.ErrNotAuthorized: "INVALID_OPERATION", client.ErrAuthenticationPending: "INVALID_OPERATION", client.ErrInvalidValue: "ARG",
	client.ErrUnsupported: "REPORTED_UNSUPPORTED", client.ErrNotReady: "NULL_RESPONSE", client.ErrNoAnswer: "RETRIES",
	client.ErrCorrupt: "DDC_DATA", client.ErrNotApplied: "VERIFY", client.ErrAsleep: "DPMS_ASLEEP", client.ErrBusy: "FLOCKED",
	client.ErrTooManyRequests: "LOCKED", client.ErrGone: "INVALID_DISPLAY", client.ErrUnavailable: "INVALID_DISPLAY",
	client.ErrNotRunning: "UNINITIALIZED",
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
	reason, _ := errors.AsType[client.Reason](err)
	name := cmp.Or(byReason[reason], "OTHER")
	return []any{firstFailure - int32(slices.Index(failures, name)), "DDCRC_" + name + ": " + err.Error()}
}
