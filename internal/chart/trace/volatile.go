package trace

import (
	"slices"
	"strings"
	"time"
)

// volatility tells what a call depends on besides its arguments.
func volatility(name string, arguments []value) Taint {
	switch name {
	case "lookup":
		return Lookup
	case "now", "ago":
		return Clock
	case "date", "dateInZone", "date_in_zone", "htmlDate", "htmlDateInZone":
		// They format the current time when given anything that is not a time.
		if !slices.ContainsFunc(arguments, isMoment) {
			return Clock
		}
	case "durationRound":
		if slices.ContainsFunc(arguments, isTime) {
			return Clock
		}
	case "uuidv4", "shuffle", "bcrypt", "htpasswd", "encryptAES":
		return Random
	}
	if strings.HasPrefix(name, "rand") || strings.HasPrefix(name, "gen") {
		return Random
	}
	return 0
}

func isTime(v value) bool {
	_, ok := v.data.(time.Time)
	return ok
}

func isMoment(v value) bool {
	switch v.data.(type) {
	case time.Time, *time.Time, int, int32, int64:
		return true
	}
	return v.taint.Has(Unknown)
}
