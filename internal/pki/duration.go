package pki

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

const (
	day = 24 * time.Hour
	// longest keeps sums of durations far from overflow.
	longest = 36500 * day
)

// ParseDuration reads a Go duration that may start with whole days, such as "90d", "1d12h" or "45m".
func ParseDuration(text string) (time.Duration, error) {
	invalid := fmt.Errorf(`%q is not a duration of up to 36500 days, such as "90d", "12h" or "1h30m"`, text)
	var total time.Duration
	rest := text
	if count, after, ok := strings.Cut(text, "d"); ok {
		days, err := strconv.ParseUint(count, 10, 16)
		if err != nil {
			return 0, invalid
		}
		total, rest = time.Duration(days)*day, after
		if rest == "" {
			rest = "0"
		}
	}
	part, err := time.ParseDuration(rest)
	if err != nil || part < 0 || part > longest-total {
		return 0, invalid
	}
	return total + part, nil
}

func formatDuration(d time.Duration) string {
	if d >= day && d%day == 0 {
		return fmt.Sprintf("%dd", d/day)
	}
	return d.String()
}
