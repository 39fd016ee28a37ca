package kube

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
)

func TestBriefPatienceStartsWithItsOwnFailure(t *testing.T) {
	busy, broken := apierrors.NewTooManyRequests("busy", 0), apierrors.NewInternalError(errors.New("leader changed"))
	for brokenFor, want := range map[time.Duration]error{briefPatience / 2: nil, 2 * briefPatience: broken} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			err := retry(t.Context(), func() error {
				switch passed := time.Since(start); {
				case passed < time.Minute:
					return busy
				case passed < time.Minute+brokenFor:
					return broken
				}
				return nil
			})
			if !errors.Is(err, want) {
				t.Errorf("busy for a minute, then broken for %s: got %v, want %v", brokenFor, err, want)
			}
		})
	}
}
